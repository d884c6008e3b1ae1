import { parseArgs, type ParseArgsConfig } from 'node:util';
import type { Fields, Values } from '../fields/field.js';
import { BooleanField } from '../fields/scalars.js';
import { flagName, readValue } from '../fields/sources.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { qmexpectCommand } from '../messages/shell.js';
import { withSuggestion } from '../messages/suggest.js';
import { warn } from '../report/sinks.js';
import type { Invocation } from './command.js';

/** The arguments, with the flag at `index` and all after it that is not ours moved behind `--`. */
function handedOn(args: readonly string[], index: number, options: ParseArgsConfig['options']): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const ours = new Set<number>();
  for (const token of parseArgs({ args: args.slice(0, end), options, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option' || !Object.hasOwn(options!, token.name)) continue;
    ours.add(token.index).add(token.index + Number(token.inlineValue === false));
  }
  const stays = (at: number): boolean => at < index || ours.has(at);
  return [...args.filter((_, at) => stays(at)), '--', ...args.filter((_, at) => !stays(at) && at !== end)];
}

/** `passesOn` is the command's name, if it gives what follows `--` to a runner. */
export function parseFlags<Declared extends Fields>(
  fields: Declared,
  args: readonly string[],
  passesOn?: string,
): Omit<Invocation<Declared>, 'root' | 'options'> {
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
      const problem = messages.unknownOption({ name: token.rawName });
      const suggested = withSuggestion(problem, token.rawName, candidates);
      if (!passesOn) throw new InputError(suggested);
      throw new InputError(
        `${suggested} ${messages.maybeRunnerOption({ command: qmexpectCommand([passesOn, ...handedOn(args, token.index, options)]) })}`,
      );
    }
    const { name, field } = known;
    const swallowedFlag = !token.inlineValue && token.value?.startsWith('--');
    if (!(field instanceof BooleanField) && (token.value === undefined || swallowedFlag)) {
      throw new InputError(messages.flagNeedsValue({ name: token.rawName }));
    }
    // `--against=` turns off what a config says, but `--against "$UNSET"` is a slip.
    if (name === 'against' && !token.inlineValue && !token.value?.trim())
      throw new InputError(messages.revisionEmpty({ name: token.rawName }));
    const value: unknown = readValue(field, token.value ?? true, token.rawName, process.cwd());
    if (name in flags && (name === 'outcomes' || name === 'baseline')) {
      const repeated = messages.flagRepeated({ name: token.rawName, file: token.value! });
      warn(name === 'outcomes' ? `${repeated} ${messages.baselineHint()}` : repeated);
    }
    flags[name] = name in flags ? field.repeat(flags[name], value) : value;
    const words = [token.rawName, ...(token.value === undefined ? [] : [token.value])];
    // A switch takes its value only after `=`, as in `--strict=false`.
    given.push({ name, value, typed: field instanceof BooleanField ? [words.join('=')] : words });
  }
  return { flags: flags as Partial<Values<Declared>>, given, operands, rest };
}
