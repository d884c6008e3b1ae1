import { messages } from '../messages/catalogue.js';
import { InputError, isInputError } from '../messages/error.js';

/** An XML element as plain data, with its entities decoded. */
export interface XmlValue {
  readonly name: string;
  readonly text: string;
  readonly children: readonly XmlValue[];
}

export function element(name: string, content: string | readonly XmlValue[]): XmlValue {
  return typeof content === 'string' ? { name, text: content, children: [] } : { name, text: '', children: content };
}

export function expectElement(found: XmlValue, name: string): XmlValue {
  if (found.name !== name) throw new InputError(messages.notElement({ found: found.name, name }));
  return found;
}

/** One control of an HTML form, as plain data. Every string in it is text, never markup. */
export interface FormControl {
  /** An `<input>` type, `textarea`, `select`, `checkboxes` (one for each choice), or a `group` of parts. */
  readonly type:
    'text' | 'date' | 'datetime-local' | 'number' | 'checkbox' | 'textarea' | 'select' | 'checkboxes' | 'group';
  readonly name: string;
  readonly label: string;
  readonly description: string;
  /** What a browser posts under `name` if nobody touches the control. */
  readonly values: readonly string[];
  readonly choices?: readonly string[];
  readonly parts?: readonly FormControl[];
}

/** A posted form. `URLSearchParams` and `FormData` both fit. */
export interface PostedForm {
  getAll(name: string): readonly unknown[];
}

export interface FieldSpec<Value> {
  /** The label in a form. */
  readonly title?: string | (() => string);
  /** A function is asked when the text is shown, so that overrides of the catalogue apply. */
  readonly description?: string | (() => string);
  readonly default?: Value;
  /** The long flag, where it is not the field's name in kebab case. */
  readonly flag?: string;
  /** The one-letter flag. */
  readonly short?: string;
  /** What the help calls the flag's value, such as FILE. */
  readonly valueName?: string;
  /** Whether few need it, so that the help only names it. */
  readonly rare?: boolean;
  /** The form control for a text, where one line does not suit it. */
  readonly control?: 'textarea' | 'date';
}

/** A typed value that people set. Every parse ends in `validate`, so a subclass narrows by overriding only that. */
export abstract class Field<Value> {
  readonly spec: FieldSpec<Value>;
  /** The XML element that holds a value. */
  protected readonly tag: string = 'text';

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

  get title(): string {
    const { title = '' } = this.spec;
    return typeof title === 'function' ? title() : title;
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

  toXml(value: Value): XmlValue {
    return element(this.tag, this.toText(value));
  }

  fromXml(xml: XmlValue): Value {
    return this.fromText(expectElement(xml, this.tag).text);
  }

  toForm(name: string, value: Value = this.default): FormControl {
    return this.control(name, { type: this.spec.control ?? 'text', values: [this.toText(value)] });
  }

  /** A control that was not posted has the default. */
  fromForm(name: string, form: PostedForm): Value {
    const posted = form.getAll(name).at(-1);
    if (posted === undefined) return this.default;
    // A browser posts every line end as CRLF.
    return typeof posted === 'string' ? this.fromText(posted.replaceAll('\r\n', '\n')) : this.validate(posted);
  }

  protected control(name: string, own: Omit<FormControl, 'name' | 'label' | 'description'>): FormControl {
    return { name, label: this.title || name, description: this.description, ...own };
  }

  /** The value with its paths, if it holds any, passed through `resolve`. */
  located(value: Value, _resolve: (path: string) => string): Value {
    return value;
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

/** Runs a parse, and says in its error which value it was about. */
export function labelled<Value>(label: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new InputError(messages.badOption({ name: label, problem: error.message }));
  }
}
