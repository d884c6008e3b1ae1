/** The forms that change entries by hand. Each is worked out against the entry as it is on disk now. */
import { type Entry, ENTRY_OUTCOMES, type EntryData, isExpired, sortOutcomes, utcDay } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { formatConditions, formatEntry } from '../expectations/format.js';
import { conditionProblems } from '../expectations/lint.js';
import { parseAttributes, parseLine } from '../expectations/parse.js';
import { isPattern } from '../expectations/pattern.js';
import { SetField } from '../fields/collections.js';
import type { Fields, FormControl, PostedForm, Values } from '../fields/field.js';
import { formOf, readForm } from '../fields/form.js';
import { EnumerationField, TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { DayField } from '../project/option-fields.js';
import { planEdit, type Update, type UpdateTarget } from '../project/update.js';
import { groupBy } from '../result/group.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId } from '../result/result.js';
import { givenAnnotations } from '../result/run.js';
import { signaturesOf } from '../result/signature.js';
import type { SeenEntry } from './protocol.js';
import type { View } from './session.js';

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

/** An entry as the page showed it, and as it is now. */
interface Tracked {
  readonly shown: EntryData;
  readonly now: Entry | undefined;
}

const hasConditionsOf = (one: EntryData) => (other: EntryData) =>
  formatConditions(one.conditions) === formatConditions(other.conditions);
const lineOf = (entry: EntryData): string => formatEntry(entry).replace(/ {3,}/, '  ');

/**
 * Finds the entries that the page showed in the list as it is now. One that has changed is found by its id, and among
 * several by its conditions.
 */
function track({ expectations }: View, seen: readonly SeenEntry[]): Tracked[] {
  const byId = groupBy(expectations.everyEntry?.() ?? [], ({ file, id }) => `${file}\n${id}`);
  return [...new Map(seen.map((each) => [`${each.file}\n${each.text}`, each])).values()].map(({ file, text }) => {
    const shown = parseLine(text, { file });
    if (!shown) throw new InputError(messages.guiBadRequest());
    const same = byId.get(`${file}\n${shown.id}`) ?? [];
    const heir = same.find((entry) => formatEntry(entry) === text) ?? same.find(hasConditionsOf(shown));
    return { shown, now: heir ?? (same.length === 1 ? same[0] : undefined) };
  });
}

function conflictsIn(tracked: readonly Tracked[]): string[] {
  return tracked.flatMap(({ shown, now }) => {
    if (!now) return messages.guiRemovedMeanwhile({ id: shown.id });
    return formatEntry(now) === formatEntry(shown) ? [] : messages.guiChangedMeanwhile({ line: lineOf(now) });
  });
}

function checkedUntil(until: string, before?: string): string | undefined {
  if (until && until !== before && until < utcDay()) throw new InputError(messages.untilInPast({ until }));
  return until || undefined;
}

function formFor({ reason = '', until = '', outcomes, conditions }: EntryData): Form {
  return { reason, until, outcomes: [...outcomes], conditions: formatConditions(conditions) };
}

function describe({ merged }: View, entry: EntryData): string[] {
  const own = new EntrySet([{ ...entry, file: '' }]);
  const ids = isPattern(entry.id)
    ? merged.parts.flatMap(({ results }) => results.map(({ id }) => splitProject(id)[1]))
    : undefined;
  return [
    entry.id,
    ...(ids ? [messages.guiPatternFor({ count: new Set(ids.filter((id) => own.naming(id).length > 0)).size })] : []),
    ...(isExpired(entry, utcDay()) ? [messages.guiExpired({ until: entry.until! })] : []),
  ];
}

/** The form for one entry. A field that the person has not touched takes what is on disk. */
function proposeEntry(
  target: UpdateTarget,
  view: View,
  { shown, now }: Tracked,
  isNew: boolean,
  form?: PostedForm,
): Proposal {
  const [atFirst, theirs] = [formFor(shown), formFor(now ?? shown)];
  return propose(entryFields, atFirst, form, (typed) => {
    const touched = Object.entries(typed).filter(
      ([name, value]) => String(value) !== String(atFirst[name as keyof Form]),
    );
    const values: Form = { ...theirs, ...Object.fromEntries(touched) };
    const outcomes = sortOutcomes(values.outcomes);
    if (outcomes.length > 1 && outcomes.includes('SKIP')) throw new InputError(messages.skipInSet());
    const after = {
      id: shown.id,
      outcomes,
      conditions: parseAttributes(values.conditions).conditions,
      signatures: outcomes.some(isFailure) ? (now ?? shown).signatures : [],
      until: checkedUntil(values.until, theirs.until),
      reason: values.reason,
    };
    const given = view.merged.parts.flatMap(({ header }) => givenAnnotations(header.annotations).map(([name]) => name));
    const [slip] = values.conditions === theirs.conditions ? [] : conditionProblems(after, given);
    if (slip) throw new InputError(`${messages.fieldConditions()}: ${slip}`);
    const unchanged = now
      ? formatEntry(after) === formatEntry(now)
      : outcomes.length === 0 || (!isNew && touched.length === 0);
    return {
      update: planEdit(target, unchanged ? [] : [{ before: now, after: outcomes.length > 0 ? [after] : [] }]),
      about: describe(view, now ?? shown),
      conflicts: isNew
        ? now
          ? [messages.guiChangedMeanwhile({ line: lineOf(now) })]
          : []
        : conflictsIn([{ shown, now }]),
    };
  });
}

export function proposeEdit(target: UpdateTarget, view: View, seen: readonly SeenEntry[], form?: PostedForm): Proposal {
  const tracked = track(view, seen);
  if (tracked.length === 1) return proposeEntry(target, view, tracked[0]!, false, form);
  return propose(sharedTermFields, { reason: '', until: '' }, form, ({ reason, until }) => {
    const edits = [...new Set(tracked.flatMap(({ now }) => now ?? []))].flatMap((before) => {
      const after = { ...before, reason: reason.trim() || before.reason, until: checkedUntil(until) ?? before.until };
      return formatEntry(after) === formatEntry(before) ? [] : [{ before, after: [after] }];
    });
    return { update: planEdit(target, edits), conflicts: conflictsIn(tracked) };
  });
}

export function proposeRemove(target: UpdateTarget, view: View, seen: readonly SeenEntry[]): Proposal {
  const tracked = track(view, seen);
  const edits = [...new Set(tracked.flatMap(({ now }) => now ?? []))].map((before) => ({ before, after: [] }));
  const about = tracked.length === 1 ? describe(view, tracked[0]!.shown) : [];
  return { controls: [], update: planEdit(target, edits), about, conflicts: conflictsIn(tracked) };
}

/** If someone has just added the entry, this edits theirs. */
export function proposeAdd(target: UpdateTarget, view: View, listed: string, form?: PostedForm): Proposal {
  const result = view.merged.parts.flatMap(({ results }) => results).find((each) => listedId(each) === listed);
  if (!result) throw new InputError(messages.guiOutdated());
  const [project, id] = splitProject(listed);
  const conditions = project ? [{ name: 'project', values: [project] }] : [];
  const shown = { id, outcomes: [result.outcome], conditions, signatures: signaturesOf(result).slice(0, 1) };
  const same = view.expectations.entries.filter((entry) => entry.id === id);
  const now = same.find(hasConditionsOf(shown)) ?? same.find((entry) => entry.conditions.length === 0);
  return proposeEntry(target, view, { shown, now }, true, form);
}
