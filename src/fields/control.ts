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
