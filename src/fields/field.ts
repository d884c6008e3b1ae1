import { InputError } from '../messages/error.js';

export interface FieldSpec<Value> {
  readonly title?: string;
  /** A function is asked when the text is shown, so that overrides of the catalogue apply. */
  readonly description?: string | (() => string);
  readonly default?: Value;
  /** The long flag, where it is not the field's name in kebab case. */
  readonly flag?: string;
  /** The one-letter flag. */
  readonly short?: string;
  /** What the help calls the flag's value, such as FILE. */
  readonly valueName?: string;
}

/** A typed value that people set. Every parse ends in `validate`, so a subclass narrows by overriding only that. */
export abstract class Field<Value> {
  readonly spec: FieldSpec<Value>;

  constructor(spec: FieldSpec<Value> = {}) {
    this.spec = spec;
  }

  /** The default of a field that declares none. */
  protected abstract empty(): Value;

  /** Returns the value, coerced if need be, or throws an `InputError`. */
  abstract validate(value: unknown): Value;

  get default(): Value {
    return this.spec.default ?? this.empty();
  }

  get description(): string {
    const { description = '' } = this.spec;
    return typeof description === 'function' ? description() : description;
  }

  toText(value: Value): string {
    return String(value);
  }

  fromText(text: string): Value {
    return this.validate(text);
  }

  /** The value when a flag is given twice. */
  repeat(_earlier: Value, later: Value): Value {
    return later;
  }

  /** The value when two sources, such as the config and a flag, both give one. */
  override(_weaker: Value, stronger: Value): Value {
    return stronger;
  }
}

/** Fields by name. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Fields = Readonly<Record<string, Field<any>>>;

export type Values<Declared extends Fields> = {
  -readonly [Name in keyof Declared]: ReturnType<Declared[Name]['validate']>;
};

/** Throws the error for a value that a field cannot take. */
export function refuse(problem: (values: { found: string }) => string, value: unknown): never {
  const found = typeof value === 'string' ? `'${value}'` : (JSON.stringify(value) ?? typeof value);
  throw new InputError(problem({ found }));
}
