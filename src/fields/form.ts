import { type Field, type Fields, labelled, type Values } from './field.js';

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

/** The controls for some fields, showing `values` or else the defaults. */
export function formOf<Declared extends Fields>(
  fields: Declared,
  values: Partial<Values<Declared>> = {},
): FormControl[] {
  return Object.entries(fields).map(([name, field]) => field.toForm(name, values[name]));
}

/** The values in a posted form. An `InputError` names the control by its label. */
export function readForm<Declared extends Fields>(fields: Declared, form: PostedForm): Values<Declared> {
  const values = Object.entries<Field<unknown>>(fields).map(([name, field]) => [
    name,
    labelled(field.title || name, () => field.fromForm(name, form)),
  ]);
  return Object.fromEntries(values) as Values<Declared>;
}
