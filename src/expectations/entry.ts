import type { Place } from '../messages/error.js';
import { fileOf, unescapeTitle } from '../result/id.js';
import type { Outcome } from '../result/result.js';
import { isRunnersSignature } from '../result/signature.js';
import { isPattern } from './pattern.js';

/** What an entry may expect, in the order in which a line lists it. */
export const ENTRY_OUTCOMES = ['ERROR', 'FAIL', 'UNTESTED', 'PASS', 'SKIP'] as const;
export type EntryOutcome = Outcome | 'SKIP';

export type Operator = '!=' | '<' | '<=' | '>' | '>=';

/** Without an operator, a condition holds when the fact of its name is one of its values. */
export interface Condition {
  readonly name: string;
  /** `!=` excludes each of the values. The others compare with one number. */
  readonly operator?: Operator;
  readonly values: readonly string[];
}

/** What one line of an expectations file says. */
export interface EntryData {
  readonly outcomes: readonly EntryOutcome[];
  /** An id without a project. An unescaped `*` makes it a pattern. */
  readonly id: string;
  readonly conditions: readonly Condition[];
  readonly signatures: readonly string[];
  /** The last UTC day on which the entry counts, as YYYY-MM-DD. */
  readonly until?: string | undefined;
  readonly reason?: string | undefined;
}

/** An entry in its place. Its `id` and `file` are relative to the root, whichever folder its file is mounted at. */
export interface Entry extends EntryData, Place {
  /**
   * Set on a pattern of the workspace's list that also matches other packages, so that no run in this one may change it.
   * `id` is then the part that matches here, and `length` is that of the whole pattern's literal text, for its rank.
   */
  readonly shared?: { readonly length: number };
  /** How the test failed, if the entry stands for an earlier result. */
  readonly account?: string | undefined;
  /** The earlier result that it stands for passed by failing, as it was marked to. */
  readonly inverted?: boolean;
}

/** Whether an update may take the entry for that of this id. */
export function isEntryOf(entry: Entry, id: string): boolean {
  return entry.id === id && !entry.shared;
}

/** In place of a day: the entry is not to expire. */
export const NEVER = 'never';

export function isExpired(entry: EntryData, today: string): boolean {
  return entry.until !== undefined && entry.until < today;
}

const WARNING_DAYS = 7;

/** Whether an entry that excuses something has at most a week left. */
export function expiresSoon({ until, outcomes }: EntryData, today: string): boolean {
  if (until === undefined || until < today || outcomes.join() === 'PASS') return false;
  return until <= daysAfter(today, WARNING_DAYS);
}

/** The UTC day, as `until` writes it. */
export function utcDay(time: Date = new Date()): string {
  return time.toISOString().slice(0, 10);
}

export function daysAfter(day: string, days: number): string {
  return utcDay(new Date(Math.min(Date.parse(day) + days * 86_400_000, Date.parse('9999-12-31'))));
}

/** A day to offer for an entry that has expired. */
export function inAMonth(): string {
  return daysAfter(utcDay(), 30);
}

/** Each outcome once, in the order of a line. */
export function sortOutcomes(outcomes: readonly EntryOutcome[]): EntryOutcome[] {
  return ENTRY_OUTCOMES.filter((outcome) => outcomes.includes(outcome));
}

/**
 * The path of the entry's test file, if it is one of Vitest's or Jest's. Another tool's entries may share the
 * expectations, and their ids need not start with a path from the root.
 */
export function scriptOf(entry: EntryData): string | undefined {
  const file = fileOf(entry.id);
  return isScript(file) && !isPattern(file) && !isForeign(entry) ? unescapeTitle(file) : undefined;
}

export function isScript(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path);
}

/** Whether its signature shows the entry to be for another tool than Vitest and Jest. */
export function isForeign({ signatures }: EntryData): boolean {
  return !signatures.every(isRunnersSignature);
}
