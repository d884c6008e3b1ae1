/** Merges two changes to one entry, field by field. The result allows nothing that neither side allows. */
import { groupBy } from '../result/group.js';
import { compareIds } from '../result/id.js';
import { isFailure } from '../result/result.js';
import { excuses } from './compare.js';
import { type Condition, type EntryData, type EntryOutcome, NEVER, sortOutcomes } from './entry.js';
import { formatEntry } from './format.js';
import { conditionsKey, conditionsOverlap } from './overlap.js';

/** An entry on each side. Without `base`, both sides have added it. */
export interface Versions {
  readonly base: EntryData | undefined;
  readonly ours: EntryData;
  readonly theirs: EntryData;
}

export interface MergedEntry {
  /** Absent if the two changes leave nothing between them. */
  readonly entry: EntryData | undefined;
  /** Whether both sides changed the same thing, so that a person should look. */
  readonly clashes: boolean;
}

/** A value that only one side has changed, or both alike. Nothing if they differ, which `both` then settles. */
function field<Value>(
  { base, ours, theirs }: Versions,
  read: (entry: EntryData) => Value,
  key: (value: Value) => unknown = String,
): { value: Value } | undefined {
  // A reason or a day that only one of two new entries has is that side's change.
  const [old, own, other] = [base ? key(read(base)) : 'undefined', key(read(ours)), key(read(theirs))];
  if (own === other || other === old) return { value: read(ours) };
  return own === old ? { value: read(theirs) } : undefined;
}

/** What either side has, without what either has removed. */
function mergedSet<Item>(base: readonly Item[], ours: readonly Item[], theirs: readonly Item[]): Item[] {
  return [...new Set([...ours, ...theirs])].filter(
    (item) => !base.includes(item) || (ours.includes(item) && theirs.includes(item)),
  );
}

function outcomesOfBoth({ base, ours, theirs }: Versions): EntryOutcome[] {
  // A side that expects a pass has seen the test fixed.
  if (!excuses(ours) || !excuses(theirs)) return ['PASS'];
  const outcomes = sortOutcomes(mergedSet(base?.outcomes ?? [], ours.outcomes, theirs.outcomes));
  return outcomes.length > 1 ? outcomes.filter((outcome) => outcome !== 'SKIP') : outcomes;
}

/** A signature is dropped only if that is all that a side has done to how the test fails. */
function signaturesOf(versions: Versions): string[] {
  const { base, ours, theirs } = versions;
  const signatures = field(
    versions,
    (entry) => entry,
    (entry) => String([entry.outcomes, entry.signatures]),
  )?.value.signatures;
  if (signatures) return [...signatures];
  const merged = mergedSet(base?.signatures ?? [], ours.signatures, theirs.signatures);
  return (merged.length > 0 ? merged : [...new Set([...ours.signatures, ...theirs.signatures])]).sort();
}

/** Conditions that hold only where both of these do. Nothing if that is nowhere. */
function whereBothHold(ours: readonly Condition[], theirs: readonly Condition[]): Condition[] | undefined {
  if (!conditionsOverlap(ours, theirs)) return undefined;
  const byKind = groupBy([...ours, ...theirs], ({ name, operator = '' }) => `${name} ${operator}`);
  return [...byKind]
    .sort(([a], [b]) => compareIds(a, b))
    .map(([, [one, other = one]]): Condition => {
      const [own, more] = [one!.values, other!.values];
      if (!one!.operator) return { ...one!, values: own.filter((value) => more.includes(value)).sort() };
      if (one!.operator === '!=') return { ...one!, values: [...new Set([...own, ...more])].sort() };
      return Number(own[0]) < Number(more[0]) === one!.operator.startsWith('<') ? one! : other!;
    });
}

function reasonsJoined(ours: string = '', theirs: string = ''): string | undefined {
  const [first, second] = [ours, theirs].sort() as [string, string];
  if (first.includes(second) || second.includes(first))
    return (first.length > second.length ? first : second) || undefined;
  return `${first}; ${second}`;
}

/** Whether a side allows something that the base did not. */
function allowsMore(base: EntryData | undefined, side: EntryData): boolean {
  if (!base) return true;
  const narrowed = whereBothHold(base.conditions, side.conditions);
  return (
    side.outcomes.some((outcome) => !base.outcomes.includes(outcome)) ||
    (side.signatures.length === 0 && base.signatures.length > 0) ||
    (side.until ?? NEVER) > (base.until ?? NEVER) ||
    !narrowed ||
    conditionsKey(narrowed) !== conditionsKey(side.conditions)
  );
}

export function mergeEntry(versions: Versions): MergedEntry {
  const { base, ours, theirs } = versions;
  const isUnchanged = (side: EntryData): boolean => base !== undefined && formatEntry(side) === formatEntry(base);
  if (isUnchanged(ours) || isUnchanged(theirs)) return { entry: isUnchanged(ours) ? theirs : ours, clashes: false };
  // One side's new outcome must not get the other's later day or further system, which nobody has allowed.
  const isCautious = allowsMore(base, ours) && allowsMore(base, theirs);
  const outcomes = field(versions, (entry) => entry.outcomes);
  const reason = field(versions, (entry) => entry.reason);
  const until = field(versions, (entry) => entry.until);
  const conditions = field(versions, (entry) => entry.conditions, conditionsKey);
  const areSameConditions = conditionsKey(ours.conditions) === conditionsKey(theirs.conditions);
  const where =
    conditions && (areSameConditions || !isCautious)
      ? conditions.value
      : whereBothHold(ours.conditions, theirs.conditions);
  const entry = {
    id: ours.id === base?.id ? theirs.id : ours.id,
    outcomes: outcomes?.value ?? outcomesOfBoth(versions),
    conditions: where ?? [],
    signatures: signaturesOf(versions),
    until: until && !isCautious ? until.value : [ours.until, theirs.until].sort()[0],
    reason: reason ? reason.value : reasonsJoined(ours.reason, theirs.reason),
  };
  const isSigned = entry.outcomes.some(isFailure);
  return {
    entry: where && entry.outcomes.length > 0 ? { ...entry, signatures: isSigned ? entry.signatures : [] } : undefined,
    clashes: !outcomes || !reason || !until || !conditions || entry.until !== until.value || where !== conditions.value,
  };
}
