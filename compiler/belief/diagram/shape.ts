import type { Update } from '../../core/statement.js';
import type { FactorUse, Planning } from '../representation.js';
import { Layout } from './layout.js';
import { Levels } from './levels.js';
import { Model, type Question } from './model.js';
import { chooseOrder, type Order } from './order.js';
import { scheduleQuery, scheduleUpdate } from './schedule.js';
import { Script } from './script.js';

export interface DiagramShape {
  readonly label: string;
  readonly model: Model;
  readonly order: Order;
  readonly levels: Levels;
  /** A question about one narrow cell has none, as one sweep answers them all. */
  readonly scripts: ReadonlyMap<Update | Question, Script>;
  readonly layout: Layout;
}

export function shapeOf(use: FactorUse, planning: Planning): DiagramShape {
  const model = new Model(use, planning);
  const order = chooseOrder(model);
  const levels = new Levels(model, order);
  const scripts = new Map<Update | Question, Script>();
  for (const [update, transition] of model.transitions)
    scripts.set(update, new Script(scheduleUpdate(transition, model, levels), levels.all.length));
  for (const question of model.questions.values()) {
    const { query, subject, constraints } = question;
    if (query.query !== 'possibly' || subject.kind !== 'member' || constraints.length > 0)
      scripts.set(question, new Script(scheduleQuery(question, model, levels), levels.all.length));
  }
  const mostTerms = [...scripts.values()].reduce((most, { termCount }) => Math.max(most, termCount), 0);
  const label = [...model.homes.keys(), ...use.cells][0]?.name ?? 'nothing';
  return { label, model, order, levels, scripts, layout: new Layout(levels.all, model.inputCount, mostTerms) };
}
