import { type Circumstances, circumstancesOf, type Facts } from '../expectations/conditions.js';
import type { Expectation, Expectations } from '../expectations/expectations.js';
import { messages } from '../messages/catalogue.js';
import { fileId, SEPARATOR, splitProject, unescapeTitle } from '../result/id.js';
import { listedId, Result } from '../result/result.js';
import { STRICT_PACKAGE } from '../result/run.js';
import { judge, type Judged, underBaseline } from './judge.js';

/** The scripts that git tracks, from the root. Outside a repository there are neither `paths` nor a `problem`. */
export interface Tracked {
  readonly paths?: readonly string[];
  readonly problem?: string | undefined;
}

export interface Strict {
  readonly tracked: () => Tracked;
  readonly onDisk: (path: string) => boolean;
  /** What passed there must still be tested. */
  readonly baseline?: Expectations | undefined;
  /** The run itself is not strict, so this holds only in the packages whose own options are. */
  readonly inPackagesOnly?: boolean;
}

/** What follows the file in the id of a test file that the runner does not collect. */
const NOT_RUN = '<not run>';

const MARKER = /[._-](?:test|spec|e2e)s?(?:-d)?(?=\.[cm]?[jt]sx?$)/;
const TEST_FOLDER = /(?:^|\/)(?:__tests__|tests?|specs?)\/(?:.*\/)?/;

export function isNamedAsTest(path: string): boolean {
  return MARKER.test(path);
}

export function allowsStop({ outcomes }: Expectation): boolean {
  return outcomes.includes('UNTESTED') || outcomes.includes('SKIP');
}

export function passedIn(baseline: Expectations | undefined, id: string, circumstances: Circumstances): boolean {
  const { entries = [] } = baseline?.lookup(id, circumstances) ?? {};
  return entries.length > 0 && entries.every(({ outcomes, inverted }) => outcomes[0] === 'PASS' && !inverted);
}

/** Whether a test has stopped running. A todo, a blocked test or one that is marked to fail has only if it passed before. */
function hasStopped(result: Result, passedBefore: () => boolean): boolean {
  if (result.outcome !== 'UNTESTED') return result.has(Result.INVERTED) && passedBefore();
  const isTodo = result.get(Result.UNRUN) === 'todo' || result.cause === messages.causeTodo();
  return isTodo || result.has(Result.RESOURCE) ? passedBefore() : result.kind === 'test';
}

/** A result for each tracked file that is named like those that ran, and did not. */
export function uncollected(ran: ReadonlySet<string>, tracked: readonly string[], onDisk: Strict['onDisk']): Result[] {
  // Where tests have no mark in their names, their folder is the mark.
  const markOf = (path: string): string | undefined => MARKER.exec(path)?.[0] ?? TEST_FOLDER.exec(path)?.[0];
  const marks = new Set([...ran].flatMap((file) => markOf(unescapeTitle(file)) ?? []));
  // If no file ran, as under `passWithNoTests`, any mark in a name will do.
  const isLikeThem = (path: string): boolean => (ran.size > 0 ? marks.has(markOf(path)!) : isNamedAsTest(path));
  return tracked
    .filter((path) => isLikeThem(path) && !ran.has(fileId(path)) && !path.endsWith('.d.ts') && onDisk(path))
    .map((path) => missingResult(fileId(path) + SEPARATOR + NOT_RUN, 'file'));
}

export function missingResult(id: string, why: 'file' | 'gone'): Result {
  const cause = why === 'file' ? messages.causeUncollected() : messages.causeGone();
  return new Result('test', id).setOutcome('UNTESTED', cause, { [Result.UNRUN]: why });
}

/** Finds what is expected of a result in a run with these facts, and judges it. `today` is the UTC day, for `until`. */
export function judgeAgainst(
  expectations: Expectations,
  result: Result,
  facts: Facts,
  { today, strict }: { readonly today: string; readonly strict?: Strict | undefined },
): Judged {
  const [project, id] = splitProject(listedId(result));
  const circumstances = circumstancesOf(result, project, facts, today);
  const expectation = expectations.lookup(id, circumstances);
  // Even without `strict`, a test that another's failure has blocked is red. A listed failure must not hide it.
  const isStrict = strict && (!strict.inPackagesOnly || circumstances.facts.has(STRICT_PACKAGE));
  const unrun = isStrict
    ? hasStopped(result, () => passedIn(strict.baseline, id, circumstances))
    : result.annotations[Result.UNRUN] === 'blocked';
  const stopped = unrun && !allowsStop(expectation);
  const judged: Judged = { result, verdict: stopped ? 'stopped' : judge(result, expectation), expectation };
  const before = judged.verdict === 'regression' && expectations.baseline?.lookup(id, circumstances);
  const final = before ? underBaseline(judged, before) : judged;
  if (final.verdict !== 'changed') return final;
  const accounts = final.expectation.entries.map((entry) => entry.account ?? expectations.recall?.(id, entry));
  return { ...final, before: accounts.find(Boolean) };
}
