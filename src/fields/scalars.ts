import { messages } from '../messages/catalogue.js';
import { withSuggestion } from '../messages/suggest.js';
import { Field, type FieldSpec, refuse } from './field.js';
import type { FormControl, PostedForm } from './control.js';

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
