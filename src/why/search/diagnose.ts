/** The questions that are asked of one suspect, in their order. */
import { fileOf } from '../../result/id.js';
import { type Evidence, REPEATS } from './evidence.js';
import type { Counts, Finding, Range } from './finding.js';
import { date, type History } from './past.js';
import type { Failure, Search, Trial } from './trial.js';

/** A larger set would be a search without end, and no help to anyone. */
const MOST_POLLUTERS = 5;

/** A test that fails only after certain others have run. */
interface PollutedTest {
  readonly id: string;
  /** The tests of its file, itself among them, that every trial keeps. */
  readonly company: readonly string[];
  readonly evidence: Evidence;
  /** The polluters of other victims. */
  readonly known: (readonly string[])[];
}

function trialAfter({ id, company }: PollutedTest, others: readonly string[]): Trial {
  const files = new Set(others.map(fileOf));
  files.delete(fileOf(id));
  const tests = others.filter((other) => other !== fileOf(other));
  return { files: [...files, fileOf(id)], tests: [...new Set([...tests, ...company])], inOrder: true };
}

function* failsAfter(victim: PollutedTest, others: readonly string[]): Search<boolean> {
  return (yield* victim.evidence.repeat(trialAfter(victim, others), victim.id, 1)).failed > 0;
}

/** Finds the shortest start of the list that does the harm. Its last member is needed, and the rest is searched again. */
function* smallestSet(victim: PollutedTest, candidates: readonly string[]): Search<readonly string[] | undefined> {
  const found: string[] = [];
  for (let pool = candidates; pool.length > 0 && found.length < MOST_POLLUTERS;) {
    let [harmless, harmful] = [0, pool.length];
    while (harmful - harmless > 1) {
      for (const known of victim.known) if (yield* failsAfter(victim, known)) return known;
      const middle = (harmless + harmful) >> 1;
      if (yield* failsAfter(victim, [...pool.slice(0, middle), ...found])) harmful = middle;
      else harmless = middle;
    }
    found.unshift(pool[harmful - 1]!);
    if (yield* failsAfter(victim, found)) return found;
    pool = pool.slice(0, harmful - 1);
  }
  return undefined;
}

/** Looks among what ran before the victim in `setting`, a trial of whole files in which it has failed. */
function* findPolluters(
  victim: PollutedTest,
  setting: Trial,
): Search<{ polluters: readonly string[]; after: Counts } | undefined> {
  const { id, company, evidence } = victim;
  const [observation] = evidence.observations(setting, id);
  const earlier = setting.files.slice(0, setting.files.indexOf(fileOf(id)));
  const polluters = yield* smallestSet(victim, [
    // A file comes before its tests, since loading it may be enough.
    ...earlier.flatMap((file) => [file, ...observation!.testsIn(file)]),
    ...observation!.testsIn(fileOf(id)).filter((test) => !company.includes(test)),
  ]);
  if (!polluters) return undefined;
  const after = yield* evidence.repeat(trialAfter(victim, polluters), id, REPEATS);
  if (after.failed < REPEATS) return undefined;
  if (!victim.known.includes(polluters)) victim.known.push(polluters);
  return { polluters, after };
}

/** How often a test runs unchanged before it is taken not to be flaky, where nothing else explains it. */
const FLAKE_RUNS = 10;

/** What all suspects have in common. */
export interface SearchContext {
  readonly evidence: Evidence;
  /** The suspects' files, as the runner would run them. */
  readonly together: Trial;
  /** The files of the whole run, in its order. */
  readonly files: readonly string[];
  readonly history: History | undefined;
  readonly polluters: PollutedTest['known'];
  /** The suspects that have an entry for a failure. */
  readonly listed?: ReadonlySet<string> | undefined;
}

export interface Suspect {
  readonly id: string;
  /** The trial without the rest of its file. */
  readonly alone: Trial;
  readonly narrowed: (range: Range) => void;
}

function failsAsToday({ id, alone }: Suspect, { evidence, together }: SearchContext): (failure: Failure) => boolean {
  const byTrial = [together, alone].map((trial) =>
    evidence.outcomes(trial, id).flatMap(({ failure }) => failure ?? []),
  );
  const same = (a: Failure, b: Failure): boolean => a.marks.some((mark) => b.marks.includes(mark));
  const steady = byTrial.every((failures) => failures.every((failure) => same(failure, failures[0]!)));
  return (failure) => byTrial.flat().some((today) => (steady ? same(today, failure) : today.shape === failure.shape));
}

function* sinceWhen(suspect: Suspect, context: SearchContext): Search<Finding> {
  const { id, narrowed } = suspect;
  const { evidence, together, history } = context;
  const listed = context.listed?.has(id) ?? false;
  const recheck = (): Search<unknown> => evidence.repeat(together, id, FLAKE_RUNS);
  const found: Finding = history
    ? yield* date({ id, evidence, isTodays: failsAsToday(suspect, context), listed, recheck, narrowed }, history)
    : { kind: 'unknown', why: 'no-history' };
  // To blame a commit took enough runs to rule out a flake. Any other finding still needs those.
  if (found.kind !== 'commit') yield* found.kind === 'unknown' ? recheck() : evidence.repeat(together, id, REPEATS);
  return found;
}

/** For a test that passes in `safe`: tries it after the rest of its file, and after the other files in both orders. */
function* afterWhat({ id }: Suspect, safe: Trial, context: SearchContext): Search<Finding | undefined> {
  const { evidence, files, polluters: known } = context;
  const file = fileOf(id);
  const alone = yield* evidence.repeat(safe, id, REPEATS);
  if (alone.passed < REPEATS) return undefined;
  const company =
    safe.tests?.filter((test) => fileOf(test) === file) ?? evidence.observations(safe, id)[0]!.testsIn(file);
  const failsInFile = evidence.outcomes(context.together, id)[0]!.failure !== undefined;
  const orders = [files, files.toReversed()].filter((order) => order.indexOf(file) > 0);

  for (const order of [...(failsInFile ? [[file]] : []), ...orders]) {
    const setting = { files: order, inOrder: true };
    if ((yield* evidence.repeat(setting, id, 1)).failed === 0) continue;
    yield* evidence.repeat(setting, id, 2);
    const found = yield* findPolluters({ id, company, evidence, known }, setting);
    if (found) return { kind: 'order', ...found, alone };
    yield* evidence.repeat(setting, id, REPEATS);
    return { kind: 'unknown', why: 'no-polluter' };
  }
  return undefined;
}

/** Flakiness is not looked for here: whoever runs the trials ends the search as soon as one of them shows it. */
export function* diagnose(suspect: Suspect, context: SearchContext): Search<Finding> {
  const { id, alone } = suspect;
  const { evidence, together, files } = context;
  yield* evidence.repeat(together, id, 1);
  const outcome = evidence.outcomes(together, id)[0]!;
  if (outcome.state === 'absent' || outcome.state === 'unfit')
    return { kind: 'unknown', why: 'cannot-run', obstacles: [{ outcome }] };

  const { passed: passesAlone } = yield* evidence.repeat(alone, id, alone === together ? 3 : 2);
  if (outcome.failure && !passesAlone) return yield* sinceWhen(suspect, context);
  const found = yield* afterWhat(suspect, passesAlone ? alone : together, context);
  if (found) return found;

  const { passed } = yield* evidence.repeat(together, id, FLAKE_RUNS);
  if (outcome.failure) return { kind: 'unknown', why: 'no-polluter' };
  if ((yield* evidence.repeat(alone, id, REPEATS)).failed > 0) return { kind: 'unknown', why: 'needs-others' };
  return { kind: 'passes', passed, otherFiles: files.filter((file) => file !== fileOf(id)).length };
}
