import { messages } from '../messages/catalogue.js';
import { withSuggestion } from '../messages/suggest.js';
import {
  element,
  expectElement,
  Field,
  type FieldSpec,
  type FormControl,
  type PostedForm,
  refuse,
  type XmlValue,
} from './field.js';

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:\.\d+)?)?)? ?(?:Z|UTC|GMT|([+-]\d\d):?(\d\d))?$/i;

function parse(text: string): number {
  const [, day, clock = '00:00', seconds = ':00', hours = '+00', minutes = '00'] = TIME.exec(text.trim()) ?? [];
  // Date rolls the 30th of February over into March.
  const exists = day !== undefined && new Date(day).toJSON()?.startsWith(day);
  return exists ? Date.parse(`${day}T${clock}${seconds}${hours}:${minutes}`) : NaN;
}

/** A moment, to the second. Text without an offset is UTC, and a number counts seconds since 1970. */
export class TimeField extends Field<Date> {
  protected empty(): Date {
    return this.validate(new Date());
  }

  validate(value: unknown): Date {
    const time = typeof value === 'string' ? parse(value) : typeof value === 'number' ? value * 1000 : value;
    const date = new Date(Math.floor((typeof time === 'number' || time instanceof Date ? +time : NaN) / 1000) * 1000);
    return /^\d{4}-/.test(date.toJSON() ?? '') ? date : refuse(messages.notTime, value);
  }

  override toText(date: Date): string {
    return `${date.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  }

  override toXml(date: Date): XmlValue {
    return element('integer', String(Math.floor(+date / 1000)));
  }

  override fromXml(xml: XmlValue): Date {
    return this.validate(new IntegerField().fromText(expectElement(xml, 'integer').text));
  }

  override toForm(name: string, date: Date = this.default): FormControl {
    return this.control(name, { type: 'datetime-local', values: [date.toISOString().slice(0, 19)] });
  }
}

export class TextField extends Field<string> {
  protected empty(): string {
    return '';
  }

  validate(value: unknown): string {
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    return typeof value === 'string' ? value : refuse(messages.notString, value);
  }
}

/** Text that names a file: from the root in a config, and from the current folder in a flag or variable. */
export class PathField extends TextField {
  override located(path: string, resolve: (path: string) => string): string {
    return path === '' || path === '-' ? path : resolve(path);
  }
}

export class IntegerField extends Field<number> {
  protected override readonly tag: string = 'integer';

  protected empty(): number {
    return 0;
  }

  validate(value: unknown): number {
    const number = typeof value === 'string' && /^\s*[+-]?\d+\s*$/.test(value) ? Number(value) : value;
    return Number.isSafeInteger(number) ? (number as number) : refuse(messages.notInteger, value);
  }

  override toForm(name: string, value?: number): FormControl {
    return { ...super.toForm(name, value), type: 'number' };
  }
}

export class BooleanField extends Field<boolean> {
  protected override readonly tag: string = 'enumeral';

  protected empty(): boolean {
    return false;
  }

  validate(value: unknown): boolean {
    const word = typeof value === 'object' ? '' : String(value as string).trim();
    if (/^(?:1|true|yes|on)$/i.test(word)) return true;
    return /^(?:0|false|no|off)$/i.test(word) ? false : refuse(messages.notBoolean, value);
  }

  override toForm(name: string, value: boolean = this.default): FormControl {
    return this.control(name, { type: 'checkbox', values: value ? ['on'] : [] });
  }

  /** A browser posts nothing for a box that is not ticked. */
  override fromForm(name: string, form: PostedForm): boolean {
    return this.validate(form.getAll(name).at(-1) ?? false);
  }
}

/** One of the words that a function returns, in any letter case. The first is the default unless another is declared. */
export class ChoiceField<const Choice extends string = string> extends Field<Choice> {
  readonly #choices: () => readonly Choice[];

  constructor(choices: () => readonly Choice[], spec?: FieldSpec<Choice>) {
    super(spec);
    this.#choices = choices;
  }

  get choices(): readonly Choice[] {
    return this.#choices();
  }

  protected empty(): Choice {
    return this.choices[0] ?? ('' as Choice);
  }

  validate(value: unknown): Choice {
    const word = typeof value === 'string' ? value.trim() : '';
    const { choices } = this;
    const choice =
      choices.find((other) => other === value) ?? choices.find((other) => other.toLowerCase() === word.toLowerCase());
    const problem = ({ found }: { found: string }): string =>
      withSuggestion(messages.notChoice({ found, choices: choices.join(', ') }), word, choices);
    return choice ?? refuse(problem, value);
  }

  override toForm(name: string, value: Choice = this.default): FormControl {
    return this.control(name, { type: 'select', values: [value], choices: this.choices });
  }
}

/** A choice among fixed words. */
export class EnumerationField<const Choice extends string> extends ChoiceField<Choice> {
  protected override readonly tag: string = 'enumeral';

  constructor(choices: readonly Choice[], spec?: FieldSpec<Choice>) {
    super(() => choices, spec);
  }
}
