import type { FormControl, PostedForm } from '../fields/control.js';
import type { Fields, Values } from '../fields/field.js';
import { formOf, readForm } from '../fields/form.js';
import { TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { DayField } from '../project/option-fields.js';
import type { Update } from '../store/update.js';

/** What a form asks for, as an update of the expectations. The rest is as in a `Plan`. */
export interface Proposal {
  readonly controls: readonly FormControl[];
  readonly update: Update;
  readonly about?: readonly string[];
  readonly conflicts?: readonly string[];
}

export const termFields = {
  reason: new TextField({ title: messages.fieldReason, description: help.formReason }),
  until: new DayField({ title: messages.fieldUntil, description: help.formUntil, control: 'date' }),
};

/** Plans with the posted form or, before there is one, with what the form starts as. */
export function propose<Declared extends Fields>(
  fields: Declared,
  atFirst: Values<Declared>,
  form: PostedForm | undefined,
  plan: (values: Values<Declared>) => Omit<Proposal, 'controls'>,
): Proposal {
  return { controls: formOf(fields, atFirst), ...plan(form ? readForm(fields, form) : atFirst) };
}
