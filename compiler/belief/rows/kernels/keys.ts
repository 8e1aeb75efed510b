import type { ModuleWriter } from '../../../code/module-writer.js';
import { type Code, call, hex, leave, literal, name, op } from '../../../code/syntax.js';
import type { Cell } from '../../../core/cells.js';
import { type Field, maskOf } from '../layout.js';

// Fields are read and written through small functions that bear the variable's name, for the reader's sake.

const [KEY, VALUE] = [name('key'), name('value')];

export function unpack(key: Code, { shift, bits }: Field): Code {
  const shifted = shift > 0 ? op(key, '>>>', shift) : key;
  return call('i32', shift + bits === 32 ? shifted : op(shifted, '&', hex(2 ** bits - 1)));
}

export function pack(value: Code, { shift }: Field): Code {
  return shift > 0 ? op(call('u32', value), '<<', shift) : call('u32', value);
}

export const biased = (value: Code, sign: '+' | '-', { bias }: Field): Code =>
  bias === 0 ? value : op(value, sign, literal(BigInt(bias), 'i32'));

export function readField(module: ModuleWriter, cell: Cell, field: Field, key: Code): Code {
  const reader = module.shared(cell, 'read', () => {
    const shape = {
      name: module.names.user(cell.name, 'get'),
      parameters: [[KEY, 'u32']],
      returns: 'i32',
      mark: 'inline',
    } as const;
    return module.declared.function(shape, [leave(biased(unpack(KEY, field), '+', field))]);
  });
  return call(reader, key);
}

export function withField(module: ModuleWriter, cell: Cell, field: Field, key: Code, value: Code): Code {
  const writer = module.shared(cell, 'write', () => {
    const parameters = [
      [KEY, 'u32'],
      [VALUE, 'i32'],
    ] as const;
    const shape = { name: module.names.user(cell.name, 'with'), parameters, returns: 'u32', mark: 'inline' } as const;
    const [others, own] = [op(KEY, '&', hex(2 ** 32 - 1 - maskOf(field))), pack(biased(VALUE, '-', field), field)];
    return module.declared.function(shape, [leave(field.bits === 32 ? own : op(others, '|', own))]);
  });
  return call(writer, key, value);
}
