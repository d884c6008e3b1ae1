import { type Field, type Fields, type FormControl, labelled, type PostedForm, type Values } from './field.js';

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
