import { messages } from '../../messages/catalogue.js';
import { warn } from '../../report/sinks.js';
import { fileOf, splitProject } from '../../result/id.js';
import { Result } from '../../result/result.js';
import type { Job, Schedule } from '../job.js';
import { interruption } from '../process/children.js';
import type { RunningJob } from '../process/running-job.js';

/** What matchers of images and files say when they fail once, and store what they saw for the next time. */
const REFERENCE_MADE =
  /no existing reference|snapshot doesn't exist|(?:snapshot|screenshot|reference)\b.{0,80}\b(?:was|been) (?:created|written|saved)\b/i;

/** A run that has ended, and the regressions in it that may be flaky. */
export interface FirstTry {
  /** Starts a job as the first try was started, with the same streams: a test can tell a terminal from a pipe. */
  readonly start: (job: Job) => RunningJob;
  readonly job: Job;
  readonly schedule: Schedule;
  readonly failed: readonly Result[];
  readonly isRegression: (result: Result) => boolean;
}

const pathOf = ({ id }: Result): string => splitProject(fileOf(id))[1];

/** Leaves out the tests that would meet a snapshot which was not there when they failed. */
function withoutSnapshotted(failed: readonly Result[], { snapshotted }: Schedule): Result[] {
  const wrote = new Set(snapshotted);
  for (const result of failed) if (REFERENCE_MADE.test(result.cause)) wrote.add(pathOf(result));
  for (const file of new Set(failed.map(pathOf))) if (wrote.has(file)) warn(messages.recheckSnapshots({ file }));
  return failed.filter((result) => !wrote.has(pathOf(result)));
}

/** Repeats the run as far as it can have touched the tests. Returns those that do not pass, and may be tried again. */
async function tryAgain(first: FirstTry, left: readonly Result[], round: number, times: number): Promise<Result[]> {
  const { seed, inBand, order: all, reach } = first.schedule;
  const count = left.reduce((most, result) => Math.max(most, reach[pathOf(result)] ?? all.length), 0);
  const order = all.slice(0, count);
  warn(`${messages.rechecking({ count: left.length, round, times })} ${messages.recheckFiles({ count })}`);

  const running = first.start({ ...first.job, purpose: 'recheck', replay: { seed, inBand, order } });
  const suspects = new Set(first.failed.map(({ id }) => id));
  const passed = new Map<string, boolean>();
  const disturbed = new Set<string>();
  await running.follow((result) => {
    const { id, outcome } = result;
    if (suspects.has(id)) passed.set(id, outcome === 'PASS' && passed.get(id) !== false);
    // Another test of the file fails this time, and may so have stopped before it broke ours. A pass then proves nothing.
    else if (outcome !== 'PASS' && first.isRegression(result)) disturbed.add(fileOf(id));
  });

  const { exit, end, notes } = running;
  const problems = [...end.problems];
  if (end.complete && notes.schedule?.order.length !== count) problems.push(messages.recheckOtherFiles());
  if (exit.status !== 0 || !end.complete || problems.length > 0) {
    warn([messages.recheckUnsound({ ending: running.ending }), ...problems].join('\n'));
    passed.clear();
  }
  const cleared = new Set(left.filter(({ id }) => passed.get(id) && !disturbed.has(fileOf(id))));
  for (const result of cleared) result.setOutcome('PASS').set(Result.FLAKY, String(round));
  const rest = left.filter((result) => !cleared.has(result));
  return notes.schedule && round < times ? withoutSnapshotted(rest, notes.schedule) : rest;
}

/** Runs failed tests again, up to `times` times. One that passes becomes a flaky PASS, and keeps its first failure. */
export async function recheck(first: FirstTry, times: number): Promise<void> {
  let left = withoutSnapshotted(first.failed, first.schedule);
  for (let round = 1; round <= times && left.length > 0 && !interruption(); round++)
    left = await tryAgain(first, left, round, times);
}
