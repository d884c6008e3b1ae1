/** One runner of a script: its results, and whether its step may pass. */
import { messages } from '../../messages/catalogue.js';
import { judgeRuns } from '../../output/run.js';
import { resolveOptions } from '../../project/options.js';
import { pathFrom } from '../../result/paths.js';
import type { Result } from '../../result/result.js';
import type { RunEnd } from '../../result/run.js';
import { rulesOf } from '../../store/rules.js';
import { isPartial } from '../../verdict/activity.js';
import { exitCodeOf, interruption } from '../process/children.js';
import type { StandIn } from '../script/stand-in.js';
import type { Opened } from './judge-and-report.js';
import { factsWithin, type Share } from './share.js';

export interface Part {
  /** Its package, from the root. */
  readonly folder: string;
  /** Nothing, if the script stopped it as it does when another step has failed. */
  readonly end: RunEnd | undefined;
  /** The files that it has a result for. */
  readonly reported: ReadonlySet<string>;
  /** Why it is red by itself. */
  readonly reasons: readonly string[];
  /** The runner's exit code, and that for its step. */
  readonly own: number;
  readonly code: number;
}

interface Role {
  /** Whether the run was opened for this runner, with its root and options. */
  readonly leads: boolean;
  /** Whether it is the only runner of its package. */
  readonly alone: boolean;
}

/** Adds the runner's results to the run, and judges them by themselves, under its package's options as well. */
export async function judgePart(opened: Opened, share: Share, standIn: StandIn, role: Role): Promise<Part> {
  const { run, root, header, options, expectations } = opened;
  const { attempt, reported } = share;
  const folder = role.leads ? '' : pathFrom(root, standIn.folder);
  const named = (text: string): string => (folder ? `${folder}: ${text}` : text);
  const facts = role.leads ? {} : factsWithin(header, attempt.header, folder);
  const results: Result[] = [];
  // Those of a runner that may yet be stopped are held back.
  const add = (result: Result): unknown => results.push(result) && role.leads && run.add(result);
  const origin = Object.keys(facts).length > 0 ? JSON.stringify(facts) : undefined;
  const ended = await share.feed({ peek: (result) => run.peek(result), add }, origin, options.recheck ?? 0);
  if (!ended.complete && !role.leads && standIn.wasStopped() && !interruption())
    return { folder, end: undefined, reported, reasons: [], own: 0, code: 1 };
  for (const result of role.leads ? [] : results) run.add(result);

  const config = attempt.runnerInfo?.own;
  const its = config ? resolveOptions(config.root, config.options, opened.flags) : options;
  const failOn = [...new Set([...options.failOn, ...its.failOn])];
  const strict = options.strict || its.strict;
  const stricter = failOn.length > options.failOn.length || strict !== options.strict;
  const rules = stricter ? await rulesOf(root, { ...options, failOn, strict }, expectations) : opened.rules;
  // Only the whole run can be one in which no test ran, but a package can lack a file.
  const whole = role.alone && (!isPartial(ended) || ended.narrowedByConfig);
  const end = role.leads ? ended : { ...ended, someFiles: true, narrowedByConfig: whole };
  const part = {
    source: '',
    header: { ...header, annotations: { ...header.annotations, ...facts } },
    read: (each: (result: Result) => void): RunEnd => (results.forEach((result) => each(result)), end),
  };
  const report = await judgeRuns([part], { root, expectations, ...rules, live: true, faults: await run.faults() });
  const own = exitCodeOf(attempt.exit);
  const reasons = report.reasons.map(({ message }) => message);
  if (own !== 0 && reasons.length === 0) reasons.push(share.runnerFailed());
  // What only this runner's own options, or its having no tests, make red, the whole run would not show.
  const hidden =
    !role.leads &&
    ((stricter && report.verdicts.regression === 0) || (reported.size === 0 && ended.problems.length === 0));
  const problems = [
    ...new Set([...ended.problems, ...(hidden ? reasons : [])]),
    ...(its.outcomes && its.outcomes !== options.outcomes ? [messages.packageNamesList()] : []),
  ];
  const isRed = reasons.length + problems.length > 0 || interruption() !== undefined;
  const shard = attempt.header?.shard && !header.shard && { someFiles: true };
  return {
    folder,
    end: { ...ended, ...shard, problems: problems.map(named) },
    reported,
    reasons: reasons.map(named),
    own,
    code: own || Number(isRed),
  };
}
