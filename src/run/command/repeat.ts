/** `check --repeat`: runs a few tests again, to see whether they are steady. */
import { messages } from '../../messages/catalogue.js';
import { warn } from '../../report/sinks.js';
import { fileOf } from '../../result/id.js';
import { type Outcome, Result } from '../../result/result.js';
import type { Job } from '../job.js';
import { interruption } from '../process/children.js';
import type { Host } from '../process/host.js';
import { contextHider } from './context.js';

/** What a test did on a further run. One that passed only on a retry, or that left no result, has not passed. */
function outcomeOf(result: Result | undefined): Outcome {
  return result?.has(Result.FLAKY) ? 'FAIL' : (result?.outcome ?? 'UNTESTED');
}

/** Runs the tests `times` times, each time in a new process, and notes the outcomes on their results. */
export async function repeatTests(host: Host, job: Job, results: readonly Result[], times: number): Promise<void> {
  const tests = [...new Set(results.map(({ id }) => id))];
  const files = [...new Set(tests.map(fileOf))];
  const hide = contextHider(job.context) ?? String;
  for (let round = 1; round <= times && tests.length > 0 && !interruption(); round++) {
    warn(messages.checkRepeating({ count: tests.length, round, times }));
    const running = host.start({ ...job, purpose: 'experiment', files, tests }, () => {});
    const seen = new Map<string, Result>();
    await running.follow((result) => {
      if (!seen.has(result.id) || outcomeOf(result) !== 'PASS') seen.set(result.id, result);
    });
    for (const result of results) {
      const again = seen.get(result.id);
      result.set(Result.REPEATS, `${result.get(Result.REPEATS) ?? ''} ${outcomeOf(again)}`.trim());
      if (outcomeOf(again) !== 'PASS')
        result.set(Result.REPEAT_CAUSE, hide(again?.cause ?? messages.checkNoResult({ ending: running.ending })));
    }
  }
}
