/** The forms that change entries by hand. Each is worked out against the lists as they were when it was opened. */
import { type Entry, ENTRY_OUTCOMES, type EntryData, isExpired, sortOutcomes, utcDay } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { formatConditions, formatEntry } from '../expectations/format.js';
import { conditionProblems } from '../expectations/lint.js';
import { conditionsKey } from '../expectations/overlap.js';
import { parseAttributes } from '../expectations/parse.js';
import { isPattern } from '../expectations/pattern.js';
import { SetField } from '../fields/collections.js';
import type { Fields, FormControl, PostedForm, Values } from '../fields/field.js';
import { formOf, readForm } from '../fields/form.js';
import { EnumerationField, TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import type { Lists } from '../project/lists.js';
import { DayField } from '../project/option-fields.js';
import { planEdits, type Update } from '../project/update.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId } from '../result/result.js';
import { givenAnnotations } from '../result/run.js';
import { signaturesOf } from '../result/signature.js';
import type { SeenEntry } from './protocol.js';
import type { View } from './view.js';

/** What a form asks for, as an update of the expectations. The rest is as in a `Plan`. */
export interface Proposal {
  readonly controls: readonly FormControl[];
  readonly update: Update;
  readonly about?: readonly string[];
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

class ConditionsField extends TextField {
  override validate(value: unknown): string {
    const text = super.validate(value);
    const [, next] = /[^\s,] +([\w.-]+ *[!<>]?=)/.exec(text.replace(/"[^"]*"/g, '""')) ?? [];
    if (next) throw new InputError(messages.guiMissingComma({ next }));
    const { signatures, until } = parseAttributes(text);
    if (signatures.length === 0 && until === undefined) return text;
    throw new InputError(messages.guiOnlyConditions({ name: until ? 'until' : 'sig' }));
  }
}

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

type Form = Values<typeof entryFields>;

function entriesSeen({ expectations }: Lists, seen: readonly SeenEntry[]): Entry[] {
  const byLine = new Map(expectations.entries.map((entry) => [`${entry.file}\n${formatEntry(entry)}`, entry]));
  const entries = seen.map(({ file, text }) => byLine.get(`${file}\n${text}`));
  if (entries.includes(undefined)) throw new InputError(messages.guiEntryGone());
  return [...new Set(entries as Entry[])];
}

function checkedUntil(until: string, before?: string): string | undefined {
  if (until && until !== before && until < utcDay()) throw new InputError(messages.untilInPast({ until }));
  return until || undefined;
}

function formFor({ reason = '', until = '', outcomes, conditions }: EntryData): Form {
  return { reason, until, outcomes: [...outcomes], conditions: formatConditions(conditions) };
}

function describe({ latest }: View, entry: EntryData): string[] {
  const own = new EntrySet([{ ...entry, file: '' }]);
  const ids = isPattern(entry.id)
    ? latest.flatMap(({ results }) => results.map(({ id }) => splitProject(id)[1]))
    : undefined;
  return [
    entry.id,
    ...(ids ? [messages.guiPatternFor({ count: new Set(ids.filter((id) => own.naming(id).length > 0)).size })] : []),
    ...(isExpired(entry, utcDay()) ? [messages.guiExpired({ until: entry.until! })] : []),
  ];
}

/** The form for one entry, which starts as `shown`. Without `before`, the entry is a new one. */
function proposeEntry(lists: Lists, view: View, shown: EntryData, before?: Entry, form?: PostedForm): Proposal {
  const atFirst = formFor(shown);
  return propose(entryFields, atFirst, form, (values) => {
    const outcomes = sortOutcomes(values.outcomes);
    if (outcomes.length > 1 && outcomes.includes('SKIP')) throw new InputError(messages.skipInSet());
    const entry = {
      id: shown.id,
      outcomes,
      conditions: parseAttributes(values.conditions).conditions,
      signatures: outcomes.some(isFailure) ? shown.signatures : [],
      until: checkedUntil(values.until, atFirst.until),
      reason: values.reason,
    };
    const given = view.latest.flatMap(({ header }) => givenAnnotations(header.annotations).map(([name]) => name));
    const [slip] = values.conditions === atFirst.conditions ? [] : conditionProblems(entry, given);
    if (slip) throw new InputError(`${messages.fieldConditions()}: ${slip}`);
    const isUnchanged = before ? formatEntry(entry) === formatEntry(before) : outcomes.length === 0;
    const edits = isUnchanged ? [] : [{ before, after: outcomes.length > 0 ? [entry] : [] }];
    return { update: planEdits(lists, edits), about: describe(view, shown) };
  });
}

export function proposeEdit(lists: Lists, view: View, seen: readonly SeenEntry[], form?: PostedForm): Proposal {
  const entries = entriesSeen(lists, seen);
  if (entries.length === 1) return proposeEntry(lists, view, entries[0]!, entries[0], form);
  return propose(sharedTermFields, { reason: '', until: '' }, form, ({ reason, until }) => {
    const edits = entries.flatMap((before) => {
      const after = { ...before, reason: reason.trim() || before.reason, until: checkedUntil(until) ?? before.until };
      return formatEntry(after) === formatEntry(before) ? [] : [{ before, after: [after] }];
    });
    return { update: planEdits(lists, edits) };
  });
}

export function proposeRemove(lists: Lists, view: View, seen: readonly SeenEntry[]): Proposal {
  const entries = entriesSeen(lists, seen);
  const edits = entries.map((before) => ({ before, after: [] }));
  return {
    controls: [],
    update: planEdits(lists, edits),
    about: entries.length === 1 ? describe(view, entries[0]!) : [],
  };
}

/** If the test has an entry for here that does not apply, as when it has expired, this edits that one. */
export function proposeAdd(lists: Lists, view: View, listed: string, form?: PostedForm): Proposal {
  const result = view.latest.flatMap(({ results }) => results).find((each) => listedId(each) === listed);
  if (!result) throw new InputError(messages.guiOutdated());
  const [project, id] = splitProject(listed);
  const conditions = project ? [{ name: 'project', values: [project] }] : [];
  const shown = { id, outcomes: [result.outcome], conditions, signatures: signaturesOf(result).slice(0, 1) };
  const old = lists.expectations.entries.find(
    (entry) => entry.id === id && conditionsKey(entry.conditions) === conditionsKey(conditions),
  );
  return proposeEntry(lists, view, old ?? shown, old, form);
}
