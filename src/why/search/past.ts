/** The search for when a test began to fail. */
import { fileOf } from '../../result/id.js';
import { type RunsSoFar, nextStep, type Step, type Tally } from './bisect.js';
import { countsOf, type Evidence } from './evidence.js';
import type { Dating, Finding, Range } from './finding.js';
import { type Failure, type Graph, type Borrowing, type Search, type TrialOutcome, WORKING_TREE } from './trial.js';

export interface History {
  readonly graph: Graph;
  /** From the oldest commit in question to `HEAD`. */
  readonly line: readonly string[];
  /** The commits before those, the oldest first, in which to go on if the test already fails where the line starts. */
  readonly earlier?: readonly string[];
  /** Whether there are uncommitted changes. */
  readonly dirty: boolean;
  /** Whether the line starts where a shallow clone ends, and not where it should. */
  readonly cut: boolean;
  /** What a commit can borrow from today's checkout, the least first. */
  readonly borrowings: readonly Borrowing[];
}

/** A test that fails today. */
export interface FailingTest {
  readonly id: string;
  readonly evidence: Evidence;
  readonly isTodays: (failure: Failure) => boolean;
  /** Whether it has an entry. The question is then since when it fails in this way, and any other way counts as before. */
  readonly listed: boolean;
  /** Runs it again as it is today. A test that was flaky once may well be so still. */
  readonly recheck: () => Search<unknown>;
  readonly narrowed: (range: Range) => void;
}

function tallyOf(outcomes: readonly TrialOutcome[], { isTodays, listed }: FailingTest): Tally {
  const { passed: passes, failed: all } = countsOf(outcomes);
  const failed = outcomes.filter(({ failure }) => failure && isTodays(failure)).length;
  const passed = listed ? passes + all - failed : passes;
  const last = outcomes.findLast(({ failure }) => failure) ?? outcomes.at(-1)!;
  const state = passed ? 'pass' : failed ? 'fail' : all ? 'other' : last.state;
  return { state, passed, failed, runs: outcomes.length, last };
}

/** `HEAD` comes first. It also shows whether a checkout elsewhere is fit to answer at all. */
function fromHead({ line, dirty }: History, known: RunsSoFar): Step {
  const head = line.at(-1)!;
  const tally = known.tallies.get(head);
  if (!tally) return { kind: 'run', commit: head };
  if (tally.state === 'fail') return nextStep(line, known);
  if (!dirty) return { kind: 'unknown', why: 'not-in-copy', obstacles: [{ commit: head, outcome: tally.last }] };
  if (tally.state !== 'pass' && tally.state !== 'absent')
    return { kind: 'unknown', why: 'not-at-head', obstacles: [{ commit: head, outcome: tally.last }] };
  const changed = known.tallies.get(WORKING_TREE);
  if (!changed) return { kind: 'run', commit: WORKING_TREE };
  if (tally.state === 'pass') return nextStep([head, WORKING_TREE], known);
  // A test in an ignored folder is missing from both.
  if (changed.state === 'absent') return { kind: 'unknown', why: 'not-in-copy' };
  return { kind: 'new', commit: WORKING_TREE, tried: 1, count: 1 };
}

function* dateWith(test: FailingTest, history: History, borrowing: Borrowing): Search<Dating> {
  const { id, evidence } = test;
  const tallies = new Map<string, Tally>();
  const earlier = [...(history.earlier ?? [])];
  let { line } = history;
  for (let flaky = false; ;) {
    // Twice as far back each time, for as long as it fails there too.
    const seen = line.map((commit) => tallies.get(commit)?.state);
    if (earlier.length > 0 && seen.at(-1) === 'fail' && /fail|other/.test(seen[0] ?? '') && !seen.includes('pass'))
      line = [...earlier.splice(-line.length), ...line];
    const step = fromHead({ ...history, line }, { graph: history.graph, tallies, flaky });
    if (step.kind !== 'run') return step;
    if (step.range) test.narrowed(step.range);
    const trial = { place: { commit: step.commit, borrowing }, files: [fileOf(id)] };
    const { passed, failed } = yield* evidence.repeat(trial, id, (tallies.get(step.commit)?.runs ?? 0) + 1);
    tallies.set(step.commit, tallyOf(evidence.outcomes(trial, id), test));
    flaky ||= passed > 0 && failed > 0;
    if (flaky) yield* test.recheck();
  }
}

/** Whether a file that the commit lacks could be behind this answer. */
function mayWantFiles(dating: Dating): boolean {
  return dating.kind === 'older'
    ? dating.otherwise !== undefined
    : dating.kind === 'unknown' && dating.why !== 'too-flaky';
}

/** Borrows no more than it must, since what is borrowed may itself be the cause. */
export function* date(test: FailingTest, history: History): Search<Finding> {
  let best: (Dating & { borrowing: Borrowing }) | undefined;
  for (const borrowing of history.borrowings) {
    const dating = yield* dateWith(test, history, borrowing);
    const settled = !mayWantFiles(dating);
    const isBetter = best?.kind === 'unknown' && !best.range && (dating.kind !== 'unknown' || dating.range);
    if (!best || settled || isBetter) best = { ...dating, borrowing };
    if (settled) break;
  }
  const found = best!;
  const neverPassed = found.kind === 'older' || (found.kind === 'new' && found.commit !== WORKING_TREE);
  // Today's build would fail at every commit, whichever of them it came from.
  if (neverPassed && found.borrowing === 'built') return { kind: 'unknown', why: 'built', borrowing: 'built' };
  return found.kind === 'older' && history.cut ? { kind: 'unknown', why: 'shallow' } : found;
}
