/** What the page's forms ask for, as updates of the expectations. */
import { BUILT_IN_CONDITIONS, RUN_CONDITIONS } from '../expectations/conditions.js';
import { type Entry, ENTRY_OUTCOMES, type EntryData, sortOutcomes, utcDay } from '../expectations/entry.js';
import { formatConditions, formatEntry } from '../expectations/format.js';
import { parseAttributes } from '../expectations/parse.js';
import { SetField } from '../fields/collections.js';
import type { FormControl, PostedForm } from '../fields/control.js';
import type { Fields, Values } from '../fields/field.js';
import { formOf, readForm } from '../fields/form.js';
import { EnumerationField, TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { DayField } from '../project/option-fields.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId } from '../result/result.js';
import { givenAnnotations } from '../result/run.js';
import { signaturesOf } from '../result/signature.js';
import { ChangedMeanwhile, planAccept, planEdit, planPrune, type Update, type UpdateTarget } from '../store/update.js';
import { runsOf } from './merged-runs.js';
import type { Intent, SeenEntry } from './protocol.js';
import type { View } from './session.js';

export interface Proposal {
  readonly controls: readonly FormControl[];
  readonly update: Update;
}

class ConditionsField extends TextField {
  override validate(value: unknown): string {
    const text = super.validate(value);
    const { signatures, until } = parseAttributes(text);
    if (signatures.length === 0 && until === undefined) return text;
    throw new InputError(messages.guiOnlyConditions({ name: until ? 'until' : 'sig' }));
  }
}

const termFields = {
  reason: new TextField({ title: messages.fieldReason, description: help.formReason }),
  until: new DayField({ title: messages.fieldUntil, description: help.formUntil, control: 'date' }),
};
const entryFields = {
  ...termFields,
  outcomes: new SetField(new EnumerationField(ENTRY_OUTCOMES), {
    title: messages.fieldOutcomes,
    description: help.formOutcomes,
  }),
  conditions: new ConditionsField({ title: messages.fieldConditions, description: help.formConditions }),
};
const sharedTermFields = {
  reason: new TextField({ ...termFields.reason.spec, description: help.formKept }),
  until: new DayField({ ...termFields.until.spec, description: help.formKept }),
};

/** Plans with the posted form or, before there is one, with what the form starts as. */
function propose<Declared extends Fields>(
  fields: Declared,
  atFirst: Values<Declared>,
  form: PostedForm | undefined,
  plan: (values: Values<Declared>) => Update,
): Proposal {
  return { controls: formOf(fields, atFirst), update: plan(form ? readForm(fields, form) : atFirst) };
}

/** The conditions that the runs have a value for. */
function conditionNames({ merged: { parts } }: View): string[] {
  const annotations = Object.fromEntries(parts.flatMap(({ header }) => Object.entries(header.annotations)));
  const inProjects = parts.some(({ results }) => results.some(({ id }) => splitProject(id)[0]));
  return [
    ...RUN_CONDITIONS.filter((name) => `qmexpect.${name}` in annotations),
    ...(inProjects ? ['project'] : []),
    ...givenAnnotations(annotations).flatMap(([name]) => (BUILT_IN_CONDITIONS.includes(name) ? [] : name)),
  ];
}

function proposeAccept(
  target: UpdateTarget,
  view: View,
  only: readonly string[] | undefined,
  form?: PostedForm,
): Proposal {
  const when = new SetField(new EnumerationField(conditionNames(view)), {
    title: messages.fieldWhen,
    description: help.formWhen,
  });
  return propose({ ...termFields, when }, { reason: '', until: '', when: [] }, form, ({ reason, until, when }) => {
    const terms = { reason: reason.trim() || undefined, until: until || undefined, when };
    return planAccept(target, runsOf(view.merged), { ...terms, only, failOn: view.failOn, strict: view.strict });
  });
}

function checkedUntil(until: string, before: string | undefined): string | undefined {
  if (until && until !== before && until < utcDay()) throw new InputError(messages.untilInPast({ until }));
  return until || undefined;
}

/** The form for one entry. `before` is absent for a new one, which starts as `entry`. */
function proposeEntry(target: UpdateTarget, entry: EntryData, before: Entry | undefined, form?: PostedForm): Proposal {
  const { reason = '', until = '', outcomes, conditions } = entry;
  const atFirst = { reason, until, outcomes: [...outcomes], conditions: formatConditions(conditions) };
  return propose(entryFields, atFirst, form, (values) => {
    const outcomes = sortOutcomes(values.outcomes);
    if (outcomes.length > 1 && outcomes.includes('SKIP')) throw new InputError(messages.skipInSet());
    const after = {
      id: entry.id,
      outcomes,
      conditions: parseAttributes(values.conditions).conditions,
      signatures: outcomes.some(isFailure) ? entry.signatures : [],
      until: checkedUntil(values.until, entry.until),
      reason: values.reason,
    };
    const unchanged = before ? formatEntry(after) === formatEntry(before) : outcomes.length === 0;
    return planEdit(target, unchanged ? [] : [{ before, after: outcomes.length > 0 ? [after] : [] }]);
  });
}

function proposeTerms(target: UpdateTarget, entries: readonly Entry[], form?: PostedForm): Proposal {
  return propose(sharedTermFields, { reason: '', until: '' }, form, ({ reason, until }) => {
    const edits = entries.flatMap((before) => {
      const after = {
        ...before,
        reason: reason.trim() || before.reason,
        until: checkedUntil(until, undefined) ?? before.until,
      };
      return formatEntry(after) === formatEntry(before) ? [] : [{ before, after: [after] }];
    });
    return planEdit(target, edits);
  });
}

function findEntries({ expectations }: View, seen: readonly SeenEntry[]): Entry[] {
  const entries = new Map(expectations.entries.map((entry) => [`${entry.file}\n${formatEntry(entry)}`, entry]));
  const found = seen.map(({ file, text }) => {
    const entry = entries.get(`${file}\n${text}`);
    if (!entry) throw new ChangedMeanwhile(messages.changedMeanwhile(), { file });
    return entry;
  });
  return [...new Set(found)];
}

function newEntry({ merged }: View, listed: string): EntryData {
  const result = merged.parts.flatMap(({ results }) => results).find((each) => listedId(each) === listed);
  if (!result) throw new InputError(messages.guiOutdated());
  const [project, id] = splitProject(listed);
  const conditions = project ? [{ name: 'project', values: [project] }] : [];
  return { id, outcomes: [result.outcome], conditions, signatures: signaturesOf(result).slice(0, 1) };
}

export function proposalFor(root: string, view: View, intent: Intent, form?: PostedForm): Proposal {
  const target = { root, outcomes: view.outcomes };
  if (intent.action === 'add') return proposeEntry(target, newEntry(view, intent.id), undefined, form);
  if (intent.action === 'edit') {
    const entries = findEntries(view, intent.entries);
    return entries.length === 1
      ? proposeEntry(target, entries[0]!, entries[0], form)
      : proposeTerms(target, entries, form);
  }
  if (intent.action === 'accept') return proposeAccept(target, view, intent.ids, form);
  return { controls: [], update: planPrune(target, runsOf(view.merged), { only: intent.ids, strict: view.strict }) };
}
