import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Location,
  LSPErrorCodes,
  type Range,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { definitionOf, type Mention, mentionAt, type Names } from '../../compiler/service/entity.js';
import { objectionTo, referencesTo } from '../../compiler/service/rename.js';
import { covers, importedPath } from '../../compiler/service/source.js';
import { rangeOf, type Workspace } from './workspace.js';

/** The place that a request is about. */
export interface Point {
  readonly workspace: Workspace;
  readonly document: TextDocument;
  readonly names: Names;
  readonly offset: number;
}

export function definition({ workspace, names, offset }: Point): Location | undefined {
  const mention = mentionAt(names, offset);
  if (mention) {
    const defining = definitionOf(mention.entity);
    return workspace.locationOf(defining.source, defining);
  }
  const statement = names.main.block.find(({ kind, span }) => kind === 'import' && covers(span, offset));
  const imported = statement?.kind === 'import' ? names.all.get(importedPath(names.main, statement)) : undefined;
  return imported && workspace.locationOf(imported, { start: 0, end: 0 });
}

export function highlights({ document, names, offset }: Point): DocumentHighlight[] {
  const mentions = mentionAt(names, offset)?.entity.mentions ?? [];
  return mentions
    .filter(({ source }) => source === names.main)
    .map((each) => ({
      range: rangeOf(document, each),
      kind: each.use === 'reads' || each.use === 'passes' ? DocumentHighlightKind.Read : DocumentHighlightKind.Write,
    }));
}

export function references({ workspace, names, offset }: Point, withDeclaration: boolean): Location[] {
  const mention = mentionAt(names, offset);
  return (mention ? referencesTo(mention, workspace.programsWith(mention.entity.name)) : [])
    .filter((each) => withDeclaration || each !== definitionOf(each.entity))
    .map((each) => workspace.locationOf(each.source, each));
}

export function renameRange({ document, names, offset }: Point): Range | undefined {
  const mention = mentionAt(names, offset);
  return mention && rangeOf(document, mention);
}

export function rename({ workspace, names, offset }: Point, name: string): WorkspaceEdit {
  const mention: Mention = mentionAt(names, offset) ?? refuse('there is no name of the program here');
  const programs = workspace.programsWith(mention.entity.name);
  const mentions = referencesTo(mention, programs);
  const objection = objectionTo(name, mentions, programs);
  if (objection) refuse(objection);
  const changes: Record<string, TextEdit[]> = {};
  for (const each of mentions) {
    const { uri, range } = workspace.locationOf(each.source, each);
    changes[uri] ??= [];
    changes[uri].push({ range, newText: name });
  }
  return { changes };
}

function refuse(why: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, `cannot rename: ${why}`);
}
