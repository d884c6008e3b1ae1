import { circumstancesOf, factsOf } from '../expectations/conditions.js';
import { type Entry, utcDay } from '../expectations/entry.js';
import type { Expectation, Expectations } from '../expectations/expectations.js';
import { SEPARATOR, splitProject } from '../result/id.js';
import { KINDS, listedId, OUTCOMES, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { compareSignatures } from '../result/signature.js';

/** Karma names a suite after its browser, and starts each class with that name in another spelling. */
const BROWSER =
  '(?:Mobile[ _])?(?:Headless)?(?:Chrom(?:e|ium)|Firefox|Safari|Edge|Opera|Electron|PhantomJS|WebKit|IE)(?:[ _](?:Headless|Mobile))?';
const SUITE = new RegExp(String.raw`^(${BROWSER}) [\d.]+ \((.*?)(?: [\d.]+)?\)$`);
const CLASS = new RegExp(String.raw`^${BROWSER}_[\d_]+\([^)]*\)\.+`);

/** WebdriverIO starts each class with the browser, its version and the system, as in `chrome.120_0_6099_109.linux.`. */
const CAPABILITIES = /^((?:chrom|firefox|safari|m(?:s|icrosoft)edge|edge|opera)[a-z-]*)\.\d+(?:_\d+)+(?=\.)/i;

/** The name of a suite or class, as it stays when the browser or its system is updated. */
export function withoutBrowserVersion(name: string): string {
  return name.replace(SUITE, '$1 ($2)').replace(CLASS, '').replace(CAPABILITIES, '$1');
}

/** `signed|named kind OUTCOME id`, on a result that has a `Former` other than itself. */
export const FORMER = 'qmexpect.former';

/** On a failure that a pass of the same test stands beside. */
export const RETRIED = 'qmexpect.retried';

/** The id of a result without the name of the report that it came from, where that has been put before it. */
export const BARE_ID = 'qmexpect.bareId';

/** What version 0.1 read a result of another tool's file as, and so what a stored entry may call it. */
export interface Former extends Pick<Result, 'kind' | 'outcome' | 'id'> {
  /** The id is also a test's own, so only its signature shows that an entry means this failure. */
  readonly signed?: boolean | undefined;
}

export function noteFormer(result: Result, { kind, outcome, id, signed }: Former): Result {
  if (id === result.id && outcome === result.outcome) return result;
  return result.set(FORMER, `${signed ? 'signed' : 'named'} ${kind} ${outcome} ${id}`);
}

/** By today's id, the id of each entry that has the version of a browser in it. */
function versionedIds({ entries }: Expectations): Map<string, string> {
  const steady = (id: string): string => id.split(SEPARATOR).map(withoutBrowserVersion).filter(Boolean).join(SEPARATOR);
  return new Map(
    entries.flatMap(({ id }) => (/\) > |\d_\d/.test(id) && steady(id) !== id ? [[steady(id), id] as const] : [])),
  );
}

function chosen(result: Result, lookup: (result: Result) => Expectation, stored: string | undefined): Result {
  const { [FORMER]: note = '', ...annotations } = result.annotations;
  const [proof, second, third, ...words] = note.split(' ');
  const kind = KINDS.find((other) => other === second);
  const outcome = OUTCOMES.find((other) => other === third);
  if (!kind || !outcome) return result;
  const former = new Result(kind, words.join(' '), outcome, annotations);
  if (stored !== undefined && !lookup(former).named.some(({ id }) => id === former.id)) former.id = stored;
  const [now, then] = [lookup(result), lookup(former)];
  const names = (one: Result, entry: Entry): boolean => entry.id === splitProject(listedId(one))[1];
  const means = (entry: Entry): boolean => {
    if (proof === 'signed') return names(former, entry) && compareSignatures(entry.signatures, result) === 'same';
    return result.kind === 'test' ? !now.named.includes(entry) : names(former, entry);
  };
  const listed =
    now.entries.some((entry) => names(result, entry)) &&
    (former.id !== result.id || now.outcomes.includes(result.outcome));
  return !listed && then.entries.some(means) ? former : result;
}

/**
 * The run as one of a history. A name that several JUnit files have is then one test on several days, and not several
 * tests.
 */
export function inHistory(run: StoredRun): StoredRun {
  const bare = (result: Result): Result => Object.assign(result, { id: result.get(BARE_ID) ?? result.id });
  return { ...run, read: (each) => run.read((result) => each(bare(result))) };
}

/**
 * Version 0.1 gave some JUnit results other ids. In these runs, a result has its old id wherever an entry still uses
 * that. For a resource that
 * was read as a test, only an exact entry counts.
 */
export function underStoredIds(runs: readonly StoredRun[], expectations: Expectations): StoredRun[] {
  const today = utcDay();
  let versioned: Map<string, string> | undefined;
  return runs.map((run) => {
    const facts = factsOf(run.header.annotations);
    const lookup = (result: Result): Expectation => {
      const [project, id] = splitProject(listedId(result));
      return expectations.lookup(id, circumstancesOf(result, project, facts, today));
    };
    const isForgiven = (result: Result): boolean => {
      const { outcomes } = lookup(result);
      return outcomes.includes('PASS') && outcomes.includes(result.outcome);
    };
    return {
      ...run,
      read: (each) =>
        run.read((result) => {
          if (result.annotations[RETRIED] && isForgiven(result)) return;
          if (!result.annotations[FORMER]) return each(result);
          each(chosen(result, lookup, (versioned ??= versionedIds(expectations)).get(result.id)));
        }),
    };
  });
}
