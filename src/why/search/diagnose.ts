/** The questions that are asked of one suspect, in their order. */
import { fileOf } from '../../result/id.js';
import { REPEATS } from './confirm.js';
import type { Evidence } from './evidence.js';
import type { Finding, Range } from './finding.js';
import { findPolluters, type Victim } from './order.js';
import { date, type History } from './past.js';
import type { Failure, Search, Trial } from './trial.js';

/** How often a test runs unchanged before it is taken not to be flaky, where nothing else explains it. */
const FLAKE_RUNS = 10;

/** What all suspects have in common. */
export interface Inquiry {
  readonly evidence: Evidence;
  /** The suspects' files, as the runner would run them. */
  readonly together: Trial;
  /** The files of the whole run, in its order. */
  readonly files: readonly string[];
  readonly history: History | undefined;
  readonly polluters: Victim['known'];
  /** The suspects that have an entry for a failure. */
  readonly listed?: ReadonlySet<string> | undefined;
}

export interface Suspect {
  readonly id: string;
  /** The trial without the rest of its file. */
  readonly alone: Trial;
  readonly narrowed: (range: Range) => void;
}

function todaysWay({ id, alone }: Suspect, { evidence, together }: Inquiry): (failure: Failure) => boolean {
  const byTrial = [together, alone].map((trial) => evidence.sights(trial, id).flatMap(({ failure }) => failure ?? []));
  const same = (a: Failure, b: Failure): boolean => a.marks.some((mark) => b.marks.includes(mark));
  const steady = byTrial.every((failures) => failures.every((failure) => same(failure, failures[0]!)));
  return (failure) => byTrial.flat().some((today) => (steady ? same(today, failure) : today.shape === failure.shape));
}

function* sinceWhen(suspect: Suspect, inquiry: Inquiry): Search<Finding> {
  const { id, narrowed } = suspect;
  const { evidence, together, history } = inquiry;
  const listed = inquiry.listed?.has(id) ?? false;
  const recheck = (): Search<unknown> => evidence.repeat(together, id, FLAKE_RUNS);
  const found: Finding = history
    ? yield* date({ id, evidence, isTodays: todaysWay(suspect, inquiry), listed, recheck, narrowed }, history)
    : { kind: 'unknown', why: 'no-history' };
  // Only the blame of a commit has weighed today's failure against chance.
  if (found.kind !== 'commit') yield* found.kind === 'unknown' ? recheck() : evidence.repeat(together, id, REPEATS);
  return found;
}

/** For a test that passes in `safe`: tries it after the rest of its file, and after the other files in both orders. */
function* afterWhat({ id }: Suspect, safe: Trial, inquiry: Inquiry): Search<Finding | undefined> {
  const { evidence, files, polluters: known } = inquiry;
  const file = fileOf(id);
  const alone = yield* evidence.repeat(safe, id, REPEATS);
  if (alone.passed < REPEATS) return undefined;
  const company =
    safe.tests?.filter((test) => fileOf(test) === file) ?? evidence.observations(safe, id)[0]!.testsIn(file);
  const failsInFile = evidence.sights(inquiry.together, id)[0]!.failure !== undefined;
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
export function* diagnose(suspect: Suspect, inquiry: Inquiry): Search<Finding> {
  const { id, alone } = suspect;
  const { evidence, together, files } = inquiry;
  yield* evidence.repeat(together, id, 1);
  const sight = evidence.sights(together, id)[0]!;
  if (sight.state === 'absent' || sight.state === 'unfit')
    return { kind: 'unknown', why: 'cannot-run', obstacles: [{ sight }] };

  const { passed: passesAlone } = yield* evidence.repeat(alone, id, alone === together ? 3 : 2);
  if (sight.failure && !passesAlone) return yield* sinceWhen(suspect, inquiry);
  const found = yield* afterWhat(suspect, passesAlone ? alone : together, inquiry);
  if (found) return found;

  const { passed } = yield* evidence.repeat(together, id, FLAKE_RUNS);
  if (sight.failure) return { kind: 'unknown', why: 'no-polluter' };
  if ((yield* evidence.repeat(alone, id, REPEATS)).failed > 0) return { kind: 'unknown', why: 'needs-others' };
  return { kind: 'passes', passed, otherFiles: files.filter((file) => file !== fileOf(id)).length };
}
