/** The results file, the streams and the verdict of a runner that is gated by its config alone. */
import { messages } from '../../messages/catalogue.js';
import { type LiveSetting, Outputs } from '../../report/outputs.js';
import { Run } from '../../report/run.js';
import { warn } from '../../report/sinks.js';
import type { Result } from '../../result/result.js';
import type { RunEnd } from '../../result/run.js';
import type { Judged } from '../../verdict/judge.js';
import type { RecorderSetup, Recorder } from './recorder.js';

interface Setup extends LiveSetting {
  readonly watch: boolean;
}

export async function openOwnVerdict(setup: Setup, opening: RecorderSetup): Promise<Recorder> {
  const { header, rules, faults, fault } = opening;
  const { root, options } = rules;
  const outputs = new Outputs(root, [options.outcomes, options.baseline]);
  await outputs.addLive({ ...options, noOutput: false }, setup).catch(fault);

  const run = new Run({ ...rules, faults, outputs, live: true, isInStore: true }, header);
  run.open();
  let ending = false;

  return {
    peek: (result: Result): Judged => run.peek(result),
    add: (result: Result): Judged => run.add(result),
    async finish(end: RunEnd): Promise<boolean> {
      ending = true;
      run.close(end);
      const isRed = (await run.finish()).reasons.length > 0;
      // Green results may yet be overruled.
      if (isRed || setup.watch) outputs.close();
      return isRed;
    },
    cutShort(problems: readonly string[]): void {
      for (const results of ending ? [] : outputs.results) {
        try {
          results.cutShort(problems);
        } catch (error) {
          fault(error);
        }
      }
      outputs.close();
      for (const reason of problems) warn(messages.verdictRed({ reason }));
    },
    overrule(reason: string): void {
      try {
        run.addProblem(reason);
      } finally {
        warn(messages.verdictRed({ reason }));
      }
    },
  };
}
