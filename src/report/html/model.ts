/** What the page shows, as plain data. The browser imports this file, so it holds nothing of Node's. */
import type { Annotations } from '../../result/result.js';

/** The verdicts that are news, from the most pressing. `listed` is a regression of a test that has an entry. */
export const UNEXPECTED = [
  'regression',
  'stopped',
  'listed',
  'changed',
  'fixed',
  'flaky',
  'untested',
  'stale',
] as const;
export const STATUSES = [...UNEXPECTED, 'known', 'skipped', 'passed', 'entry'] as const;

/** A verdict, with `expected` told apart by outcome. `entry` is for a line of the list, whatever became of its tests. */
export type Status = (typeof STATUSES)[number];

export interface PageEntry {
  readonly id: string;
  readonly file: string;
  /** Absent where the expectations are an earlier run. */
  readonly line: number | undefined;
  readonly text: string;
  readonly outcomes: readonly string[];
  /** As a line writes them. */
  readonly conditions: string;
  readonly until: string | undefined;
  readonly reason: string | undefined;
  /** The day since which its id has been in the file, going by git. */
  readonly since: string | undefined;
  /** Whether its conditions rule out the system that the run was made on. */
  readonly elsewhere: boolean;
  readonly owners: readonly string[];
}

/** A result, or a stale entry. */
export interface Row {
  readonly id: string;
  readonly status: Status;
  readonly label: string;
  readonly annotations: Annotations;
  /** The entries that decide it, as indexes into the page's. */
  readonly entries?: readonly number[] | undefined;
  /** Entries that name it and do not decide it. */
  readonly others?: readonly number[] | undefined;
  readonly notes?: readonly string[] | undefined;
  readonly owners?: readonly string[] | undefined;
  /** In a check, the title of the section that it is in. */
  readonly section?: string | undefined;
  /** Only the comparison with the base makes it news, so no change to the list settles it. */
  readonly isOfCheck?: boolean | undefined;
}

/** How many entries there were at a time, in milliseconds. */
export type Point = readonly [time: number, entries: number];

/** Why the page says "Not proven", and not "Green", of a run that has no reason for red. */
export interface NotProven {
  /** How many tests the last run has passed. */
  readonly passed: number;
  /** How many results are from an earlier run, or of tests that it left out. */
  readonly notRun: number;
  /** How many tests have gained or lost a SKIP entry since they were run or skipped. */
  readonly relisted: number;
}

export interface PageData {
  readonly project: string;
  readonly today: string;
  readonly annotations: Annotations;
  /** Why the run is red. Empty when it is green. */
  readonly reasons: readonly { readonly kind: string; readonly message: string }[];
  /** What the reader should know, and is no reason for red. */
  readonly notices: readonly string[];
  /** Tests were left out on purpose. */
  readonly filtered: boolean;
  /** Absent after a whole run that the present list would repeat. */
  readonly shortfall: NotProven | undefined;
  /** The command to type next. */
  readonly next: { readonly why: string; readonly command: string } | undefined;
  readonly rows: readonly Row[];
  /** Those of every file, whatever ran. */
  readonly entries: readonly PageEntry[];
  readonly burnDown: readonly Point[];
  /** Why there is no burn-down. */
  readonly noHistory: 'uncommitted' | 'unreadable' | undefined;
  /** In the one-file report: attached images as `data:` addresses, by path. */
  readonly images?: Readonly<Record<string, string>>;
}

/** Each of the page's texts for a count of one and for any other, with its values as `%(name)s`. */
export type Words = Readonly<Record<string, readonly [one: string, many: string]>>;

/** The media types of the attachments that the page shows in place, by extension. None of them can hold a script. */
export const IMAGE_TYPES: ReadonlyMap<string, string> = new Map([
  ['png', 'image/png'],
  ['jpg', 'image/jpeg'],
  ['jpeg', 'image/jpeg'],
  ['gif', 'image/gif'],
  ['webp', 'image/webp'],
]);

export function extensionOf(path: string): string {
  return path.slice(path.lastIndexOf('.') + 1).toLowerCase();
}

/** The annotations that the page gives a place of their own. `Result` has the same names, and needs Node. */
export const KEYS = {
  cause: 'qmtest.cause',
  exception: 'qmtest.exception',
  traceback: 'qmtest.traceback',
  expected: 'qmexpect.expected',
  actual: 'qmexpect.actual',
  diff: 'qmexpect.diff',
  location: 'qmexpect.location',
  duration: 'qmexpect.duration',
  signature: 'qmexpect.signature',
  attachments: 'qmexpect.attachments',
  inexcusable: 'qmexpect.inexcusable',
  origin: 'qmexpect.origin',
} as const;
