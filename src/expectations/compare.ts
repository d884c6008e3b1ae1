/** What one list allows that another did not, and what it has lost. Every write, and `--against`, asks this. */
import { messages } from '../messages/catalogue.js';
import { groupBy } from '../result/group.js';
import { compareIds } from '../result/id.js';
import { isFailure } from '../result/result.js';
import { familyOf } from '../result/signature.js';
import { ALL_RUNNERS } from '../runners/registry.js';
import { BUILT_IN_CONDITIONS, type Circumstances, isNumber } from './conditions.js';
import { type Condition, daysAfter, type Entry, type EntryData } from './entry.js';
import { decide, EntrySet, type Expectation } from './expectations.js';
import { formatEntry } from './format.js';
import { entriesOverlap, PatternTree } from './overlap.js';
import { isPattern, literalsOf } from './pattern.js';

/** Stands for any text that no entry spells out. */
const OTHER = '\0';
const MOST_CELLS = 4096;

/** An id that the patterns, which must overlap, all match, and that no narrower pattern does. */
function sampleId(...patterns: readonly string[]): string {
  const literals = patterns.map(literalsOf);
  if (literals[0]!.length === 1) return patterns[0]!;
  const longest = (end: number): string =>
    literals.map((each) => each.at(end)!).sort((a, b) => b.length - a.length)[0]!;
  return [longest(0), ...literals.flatMap((each) => each.slice(1, -1)), longest(-1)].join(OTHER);
}

function valuesOf(name: string, conditions: readonly Condition[]): (string | undefined)[] {
  const step = name === 'node' ? 1 : 0.5;
  const values = conditions.flatMap(({ operator = '=', values: own }) =>
    operator.endsWith('=') && operator.length === 1
      ? own
      : [...own, ...own.filter(isNumber).flatMap((value) => [`${+value - step}`, `${+value + step}`])],
  );
  const others = name === 'node' && values.some(isNumber) ? ['9999'] : [OTHER];
  return [
    ...new Set([
      ...values,
      ...others,
      ...(name === 'project' ? [''] : BUILT_IN_CONDITIONS.includes(name) ? [] : [undefined]),
    ]),
  ];
}

/**
 * Circumstances in which the entries' conditions hold in each way that they can, on `today` and after each expiry.
 * Nothing if those are too many.
 */
function circumstancesFor(entries: readonly Entry[], today: string): Circumstances[] | undefined {
  let cells: [string, string][][] = [[]];
  for (const [name, conditions] of groupBy(
    entries.flatMap((entry) => entry.conditions),
    (each) => each.name,
  )) {
    const values = valuesOf(name, conditions);
    if (cells.length * values.length > MOST_CELLS) return undefined;
    cells = cells.flatMap((cell) =>
      values.map((value): [string, string][] => (value === undefined ? cell : [...cell, [name, value]])),
    );
  }
  const days = new Set([
    today,
    ...entries.flatMap(({ until }) => (until && until >= today ? daysAfter(until, 1) : [])).sort(),
  ]);
  return [...days].flatMap((day) =>
    cells.map((cell) => {
      const facts = new Map(cell);
      return { facts, project: facts.get('project') ?? '', target: facts.get('target'), today: day };
    }),
  );
}

const lineOf = (entry: Entry): string => formatEntry({ ...entry, reason: undefined }).replace(/ {2,}/, '  ');

export function growthMessage({ kind, id, entry }: Growth): string {
  const say = { excused: messages.growthExcused, widened: messages.growthWidened, postponed: messages.growthPostponed }[
    kind
  ];
  return say({ line: id === entry.id ? lineOf(entry) : messages.growthUncovered({ id, line: lineOf(entry) }) });
}

export function lossMessage({ what, entry: { id, reason = '', until = '' } }: Loss): string {
  if (what === 'signature') return messages.lostSignature({ id });
  return what === 'reason' ? messages.lostReason({ id, reason }) : messages.lostUntil({ id, until });
}

export interface Growth {
  /**
   * `excused`: a test may fail or be skipped where it had to pass. `widened`: a listed one may do more than it could.
   * `postponed`: either, though only from the day on which its entry would have expired.
   */
  readonly kind: 'excused' | 'widened' | 'postponed';
  /** A test or a pattern. */
  readonly id: string;
  /** The entry that allows it now. */
  readonly entry: Entry;
}

/** What a person wrote, or a signature, that a test which is still listed no longer has. */
export interface Loss {
  readonly what: 'reason' | 'until' | 'signature';
  readonly entry: Entry;
}

export interface ListChange {
  readonly growth: readonly Growth[];
  readonly losses: readonly Loss[];
  /** The entries that excused something, and whose tests are no longer listed. */
  readonly removed: readonly Entry[];
  /** The entries that have another id. */
  readonly moved: readonly { readonly from: Entry; readonly to: string }[];
}

const KINDS_OF_GROWTH = ['excused', 'widened', 'postponed'] as const;

/** A changed pattern is compared at its overlap with at most this many others, which keeps the time linear. */
const MOST_OVERLAPS = 20;

export function excuses({ outcomes }: Pick<EntryData, 'outcomes'>): boolean {
  return outcomes.some((outcome) => outcome !== 'PASS');
}

/**
 * The letters of the runners for which every deciding entry has a signature. Under any other runner, any failure is
 * excused.
 */
function signedFor({ entries }: Expectation): string[] {
  const successor = (letter: string): string =>
    ALL_RUNNERS.find(({ letters }) => letters.former === letter)?.letters.current ?? letter;
  const each = entries
    .filter(({ outcomes }) => outcomes.some(isFailure))
    .map(({ signatures }) => signatures.map((signature) => successor(familyOf(signature))));
  return (each[0] ?? []).filter((letter) => each.every((letters) => letters.includes(letter)));
}

/** A test that fails in another way is no growth, and neither is one that is run where it was kept from running. */
function growthOf(before: Expectation, after: Expectation): Exclude<Growth['kind'], 'postponed'> | undefined {
  const [was, is] = [before.outcomes, after.outcomes];
  if (!excuses(after) || was.includes('SKIP')) return undefined;
  const [could, can] = [was.filter(isFailure).length, is.filter(isFailure).length];
  if (!excuses(before) || (can > 0 && could === 0)) return 'excused';
  const gains = is.some((outcome) => !isFailure(outcome) && !was.includes(outcome));
  const unsigned = can > 0 && signedFor(before).some((letter) => !signedFor(after).includes(letter));
  return gains || unsigned || (can > could && !was.includes('PASS')) ? 'widened' : undefined;
}

function lossesOf(old: Entry, { entries, expired }: Expectation): Loss[] {
  const heirs = [...entries, ...expired].filter(excuses);
  const lost = {
    reason: old.reason && !heirs.some(({ reason }) => reason?.includes(old.reason!)),
    until: old.until && heirs.some(({ until }) => !until),
    signature:
      old.signatures.length > 0 &&
      heirs.some(({ outcomes, signatures }) => outcomes.some(isFailure) && signatures.length === 0),
  };
  return (['reason', 'until', 'signature'] as const).flatMap((what) =>
    heirs.length > 0 && lost[what] ? { what, entry: old } : [],
  );
}

/** The ids at which a change to these entries can show: their own, and where a pattern meets another. */
function idsToTry(changed: readonly Entry[], all: readonly Entry[]): Map<string, string> {
  const ids = new Map(changed.map(({ id }) => [sampleId(id), id]));
  const patterns = changed.filter(({ id }) => isPattern(id));
  const tree = new PatternTree();
  for (const entry of patterns.length > 0 ? all : []) if (isPattern(entry.id)) tree.add(entry);
  for (const entry of patterns) {
    let room = excuses(entry) ? MOST_OVERLAPS : Infinity;
    tree.some(entry.id, (other) => {
      const sample = sampleId(entry.id, other.id);
      if (!ids.has(sample)) ids.set(sample, entry.id);
      return --room <= 0;
    });
  }
  // A stricter pattern must not be overruled unseen, however many others there are.
  const strict = patterns.length > 0 ? all.filter((each) => !excuses(each) && isPattern(each.id)) : [];
  for (const other of strict)
    for (const { id } of patterns.filter((each) => entriesOverlap(each, other))) ids.set(sampleId(id, other.id), id);
  return ids;
}

/** `moves` gives the new id of each entry of `before` whose test has one. */
export function compareLists(
  before: readonly Entry[],
  after: readonly Entry[],
  today: string,
  moves: ReadonlyMap<Entry, string> = new Map(),
): ListChange {
  const old =
    moves.size > 0 ? before.map((entry) => (moves.has(entry) ? { ...entry, id: moves.get(entry)! } : entry)) : before;
  const onlyIn = (own: readonly Entry[], others: readonly Entry[]): Entry[] => {
    const same = new Set(others);
    const left = own.filter((entry) => !same.has(entry));
    const ids = new Set(left.map(({ id }) => id));
    const lines = new Set(others.filter(({ id }) => ids.has(id)).map(formatEntry));
    return left.filter((entry) => !lines.has(formatEntry(entry)));
  };
  const [gone, come] = [onlyIn(old, after), onlyIn(after, old)];
  const moved = [...moves].map(([from, to]) => ({ from, to }));
  if (gone.length + come.length === 0) return { growth: [], losses: [], removed: [], moved };

  const [was, is] = [new EntrySet(old), new EntrySet(after)];
  const goneById = groupBy(gone, ({ id }) => sampleId(id));
  const signedReasons = new Set(come.flatMap(({ signatures, reason }) => signatures.map((each) => each + reason)));
  const growth = new Map<string, Growth>();
  const losses = new Map<string, Loss>();
  const removed = new Set(gone.filter(excuses));
  const note = (found: Growth): void => {
    const key = `${found.id}\n${formatEntry(found.entry)}`;
    const rank = (each?: Growth): number => (each ? KINDS_OF_GROWTH.indexOf(each.kind) : Infinity);
    if (rank(found) < rank(growth.get(key))) growth.set(key, found);
  };
  for (const [sample, id] of idsToTry([...gone, ...come], [...gone, ...after])) {
    const [olds, news] = [was.naming(sample), is.naming(sample)];
    const cases = circumstancesFor([...olds, ...news], today);
    for (const entry of cases ? [] : news.filter(excuses)) note({ kind: 'widened', id, entry });
    for (const circumstances of cases ?? []) {
      const [then, now] = [decide(olds, circumstances), decide(news, circumstances)];
      const kind = growthOf(then, now);
      const lapsed =
        then.expired.length > 0 &&
        (circumstances.today > today || then.expired.some(({ outcomes }) => outcomes.some(isFailure)));
      if (kind) note({ kind: lapsed ? 'postponed' : kind, id, entry: now.entries.find(excuses)! });
      for (const entry of circumstances.today === today ? (goneById.get(sample) ?? []) : []) {
        if (!excuses(entry) || ![...then.entries, ...then.expired].includes(entry)) continue;
        if ([...now.entries, ...now.expired].some(excuses)) removed.delete(entry);
        // A reason may have gone with its signature to another id.
        const followed = entry.signatures.some((each) => signedReasons.has(each + entry.reason));
        for (const loss of lossesOf(entry, now).filter(({ what }) => what !== 'reason' || !followed))
          losses.set(loss.what + formatEntry(entry), loss);
      }
    }
  }
  const byId = (a: { id: string }, b: { id: string }): number => compareIds(a.id, b.id);
  return {
    growth: [...growth.values()].sort(byId),
    losses: [...losses.values()],
    removed: [...removed].sort(byId),
    moved,
  };
}
