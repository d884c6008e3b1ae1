import { type AllOptions, resolveOptions } from '../../project/options.js';
import { openRules, type Rules } from '../../project/rules.js';
import type { Choice } from '../../report/choice.js';
import type { Stream } from '../../report/stream.js';
import type { RunHeader } from '../../result/run.js';
import type { Job, Output } from '../job.js';
import type { RunningJob } from '../process/running-job.js';

/** A call of `qmexpect run`, as far as it is known before a runner has read its config. */
export interface Call {
  readonly rules: Rules;
  readonly flags: Partial<AllOptions> & Choice;
  /** The ids that were typed. */
  readonly operands: readonly string[];
  /** The job of running every test. */
  readonly job: Job;
  /** Where the runner's own output goes. If that is a function, nothing is printed or written but by `streams`. */
  readonly output: Output;
  /** Streams beside those that the options ask for. */
  readonly streams: readonly Stream[];
  /** What the command records of itself. */
  readonly header: Pick<RunHeader, 'annotations' | 'start'>;
  /** The same call, with its results kept. */
  readonly keeping: () => string;
}

/** Whether the call runs only some tests. */
export function isChoosing({ operands, rules, flags }: Pick<Call, 'operands' | 'rules' | 'flags'>): boolean {
  return (
    operands.length > 0 || Boolean(rules.options.rerun) || (flags.known ?? flags.group ?? flags.owner) !== undefined
  );
}

/** The root and the options that a runner's config makes for its run. Nothing, if those that we began with stand. */
export function configuredBy(
  { runnerInfo, top }: RunningJob,
  root: string,
  flags: Partial<AllOptions>,
): Pick<Rules, 'root' | 'options'> | undefined {
  // A package has no say in the run around it.
  if (!runnerInfo || (top ?? runnerInfo.root) !== runnerInfo.root) return undefined;
  // A target's root is a folder of another machine.
  const own = runnerInfo.isOnTarget ? root : runnerInfo.root;
  if (own === root && Object.keys(runnerInfo.options ?? {}).length === 0) return undefined;
  return { root: own, options: resolveOptions(own, runnerInfo.options, flags) };
}

/** The rules in force, now that a runner has said what its config holds. */
export async function rulesAfter({ rules, flags }: Call, running: RunningJob | undefined): Promise<Rules> {
  const configured = running && configuredBy(running, rules.root, flags);
  return configured ? openRules(configured.root, configured.options, { check: rules.checking?.check }) : rules;
}
