import { parseArgs } from 'node:util';
import type { Fields, Values } from '../fields/field.js';
import { BooleanField } from '../fields/scalars.js';
import { flagName, readValue } from '../fields/sources.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { withSuggestion } from '../messages/suggest.js';
import type { Invocation } from './command.js';

export function parseFlags<Declared extends Fields>(
  fields: Declared,
  args: readonly string[],
): Omit<Invocation<Declared>, 'root'> {
  const byFlag = new Map(Object.entries(fields).map(([name, field]) => [flagName(name, field), { name, field }]));
  const options = Object.fromEntries(
    [...byFlag].map(([flag, { field }]) => [
      flag,
      {
        type: field instanceof BooleanField ? ('boolean' as const) : ('string' as const),
        ...(field.spec.short && { short: field.spec.short }),
      },
    ]),
  );
  const flags: Record<string, unknown> = {};
  const given: { name: string; value: unknown; typed: string[] }[] = [];
  const operands: string[] = [];
  let rest: string[] = [];

  for (const token of parseArgs({ args: [...args], options, strict: false, tokens: true }).tokens) {
    if (token.kind === 'option-terminator') {
      rest = args.slice(token.index + 1);
      break;
    }
    if (token.kind === 'positional') {
      operands.push(token.value);
      continue;
    }
    const known = byFlag.get(token.name);
    if (!known) {
      const candidates = [...byFlag.keys()].map((flag) => `--${flag}`);
      throw new InputError(withSuggestion(messages.unknownOption({ name: token.rawName }), token.rawName, candidates));
    }
    const { name, field } = known;
    const swallowedFlag = !token.inlineValue && token.value?.startsWith('--');
    if (!(field instanceof BooleanField) && (token.value === undefined || swallowedFlag)) {
      throw new InputError(messages.flagNeedsValue({ name: token.rawName }));
    }
    const value: unknown = readValue(field, token.value ?? true, token.rawName, process.cwd());
    flags[name] = name in flags ? field.repeat(flags[name], value) : value;
    given.push({ name, value, typed: [token.rawName, ...(token.value === undefined ? [] : [token.value])] });
  }
  return { flags: flags as Partial<Values<Declared>>, given, operands, rest };
}
