import { resolve } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { nearest, withSuggestion } from '../messages/suggest.js';
import { type Field, type Fields, labelled, type Values } from './field.js';

const PREFIX = 'QMEXPECT_';

export function flagName(name: string, field: Field<unknown>): string {
  return field.spec.flag ?? name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

export function variableName(name: string): string {
  return PREFIX + name.replace(/[A-Z]/g, '_$&').toUpperCase();
}

/** Validates one value. `label` names it in an error, and a path is taken from `base`. */
export function readValue<Value>(field: Field<Value>, value: unknown, label: string, base: string): Value {
  const valid = labelled(label, () => (typeof value === 'string' ? field.fromText(value) : field.validate(value)));
  return field.located(valid, (path) => resolve(base, path));
}

/** The values in a config object or a descriptor's arguments. `where` names it in an error. */
export function fromObject<Declared extends Fields>(
  fields: Declared,
  object: unknown,
  where: string,
  base: string,
): Partial<Values<Declared>> {
  if (object === undefined) return {};
  if (typeof object !== 'object' || object === null || Array.isArray(object)) {
    throw new InputError(messages.badOptions(), { file: where });
  }
  const values: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(object)) {
    if (!Object.hasOwn(fields, name)) {
      throw new InputError(withSuggestion(messages.unknownOption({ name }), name, Object.keys(fields)), {
        file: where,
      });
    }
    if (value !== undefined) values[name] = readValue(fields[name]!, value, `${where}: ${name}`, base);
  }
  return values as Partial<Values<Declared>>;
}

/** The values in `QMEXPECT_*` variables. One that is close to a field's is refused; others may be another command's. */
export function fromVariables<Declared extends Fields>(
  fields: Declared,
  variables: NodeJS.ProcessEnv,
  base: string,
): Partial<Values<Declared>> {
  const names = new Map(Object.keys(fields).map((name) => [variableName(name), name]));
  const values: Record<string, unknown> = {};
  for (const [variable, text] of Object.entries(variables)) {
    if (!variable.startsWith(PREFIX) || !text) continue;
    const name = names.get(variable);
    if (name) {
      values[name] = readValue(fields[name]!, text, variable, base);
      continue;
    }
    const close = nearest(
      variable.slice(PREFIX.length),
      [...names.keys()].map((known) => known.slice(PREFIX.length)),
    );
    if (close)
      throw new InputError(
        `${messages.unknownOption({ name: variable })} ${messages.didYouMean({ suggestion: PREFIX + close })}`,
      );
  }
  return values as Partial<Values<Declared>>;
}

/** Every field's value, from sources given weakest first. */
export function combine<Declared extends Fields>(
  fields: Declared,
  sources: readonly Partial<Values<Declared>>[],
): Values<Declared> {
  const values = Object.entries<Field<unknown>>(fields).map(([name, field]) => {
    const given: unknown[] = sources.map((source): unknown => source[name]).filter((value) => value !== undefined);
    return [
      name,
      given.length > 0 ? given.reduce((weaker, stronger) => field.override(weaker, stronger)) : field.default,
    ];
  });
  return Object.fromEntries(values) as Values<Declared>;
}
