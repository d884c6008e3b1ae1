import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import { fileOf } from '../result/id.js';
import { Result } from '../result/result.js';
import { Attempt } from './attempt.js';
import { interruption } from './children.js';
import type { Job, Launch } from './job.js';

/** Those of the tests that pass in a fresh process in which nothing else goes wrong. */
async function passing(
  launch: Launch,
  job: Job,
  tests: string[],
  isRegression: (result: Result) => boolean,
): Promise<Set<string>> {
  let output = '';
  const files = [...new Set(tests.map(fileOf))];
  const attempt = new Attempt(
    launch({ ...job, purpose: 'recheck', shard: undefined, files, tests }, (text) => (output += text)),
  );
  const passed: string[] = [];
  const unsound = new Set<string>();
  await attempt.follow((result) => {
    if (result.kind !== 'test' && isRegression(result)) unsound.add(fileOf(result.id));
    if (result.outcome === 'PASS') passed.push(result.id);
  });
  const { exit, end } = attempt;
  if (exit.status === 0 && end.complete && end.problems.length === 0) {
    return new Set(passed.filter((id) => !unsound.has(fileOf(id))));
  }
  warn(
    [messages.recheckUnsound({ ending: attempt.ending }), ...end.problems, output.trim()].filter(Boolean).join('\n'),
  );
  return new Set();
}

/** Runs failed tests again, up to `times` times. One that passes becomes a flaky PASS, and keeps its first failure. */
export async function recheck(
  launch: Launch,
  job: Job,
  failed: readonly Result[],
  times: number,
  isRegression: (result: Result) => boolean,
): Promise<void> {
  let left = failed;
  for (let round = 1; round <= times && left.length > 0 && !interruption(); round++) {
    warn(messages.rechecking({ count: left.length, round, times }));
    const passed = await passing(
      launch,
      job,
      left.map(({ id }) => id),
      isRegression,
    );
    for (const result of left) if (passed.has(result.id)) result.setOutcome('PASS').set(Result.FLAKY, String(round));
    left = left.filter(({ id }) => !passed.has(id));
  }
}
