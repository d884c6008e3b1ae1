/**
 * The one way of a live run. A source starts runners: one, those of a script, or one on each target. Each runner is a
 * part, whose results go into one run. When the source has ended, the run gives its verdict.
 */

import { messages } from '../../messages/catalogue.js';
import { machineHere, originHere } from '../../project/origin.js';
import { inputFile } from '../../project/root.js';
import type { Rules } from '../../project/rules.js';
import { Outputs } from '../../report/outputs.js';
import { Run } from '../../report/run.js';
import { warn } from '../../report/sinks.js';
import type { ReportSetting } from '../../report/text/text.js';
import { pathFrom } from '../../result/paths.js';
import { mergeHeaders, type RunEnd, type RunHeader } from '../../result/run.js';
import { isRunner } from '../../runners/registry.js';
import { taskNotices } from '../gate/advice.js';
import { headerFor } from '../gate/header.js';
import type { Job } from '../job.js';
import { exitCodeOf, interruption, stopChildren } from '../process/children.js';
import { scriptInstead, scriptNotice } from '../script/package-scripts.js';
import { type Call, rulesAfter } from './call.js';
import { CollectionError } from './collector.js';
import type { Part } from './part.js';

/** A run that takes results. */
export interface OpenRun {
  readonly run: Run;
  readonly rules: Rules;
  readonly header: RunHeader;
}

/** How a source ended. */
export interface SourceEnd {
  readonly end: RunEnd;
  /** The least that the command may exit with. */
  readonly exitCode: number;
  /** Why a runner or a step has failed. They are said only if the verdict would otherwise be green. */
  readonly failures?: readonly string[];
  /** The parts whose scripts wait for the verdict on the whole run. */
  readonly waiting?: readonly Part[];
}

/** Waits for these runners to begin, and gives the run. The first call opens it, under what their configs say. */
export type JoinRun = (parts: readonly Part[]) => Promise<OpenRun>;

export interface Source {
  /** Whether the first runner is one package among others. Otherwise its config and its facts are those of the run. */
  readonly isPackage?: (first: Part | undefined) => boolean;
  run(joinRun: JoinRun): Promise<SourceEnd>;
}

function settingOf(first: Part | undefined): ReportSetting {
  // A runner that is shown every failure as skipped prints no traceback.
  if (first?.job.excuseAll) return 'stored';
  return first?.running.runnerInfo?.runnerPrintsReport ? 'runnerPrintsReport' : 'alone';
}

async function headerOf(call: Call, rules: Rules, parts: readonly Part[], hasPackages: boolean): Promise<RunHeader> {
  const headers = parts.flatMap(({ running }) => running.header ?? []);
  const { annotations: runners } = mergeHeaders(headers);
  // Of the first package's annotations, only these are true of the others too.
  const common = Object.fromEntries(
    Object.entries(runners).filter(([name]) => /^qmtest\.run\.(?:version|uname)$/.test(name)),
  );
  // The runners of a script leave it to the command to ask git, once for them all.
  const origin = hasPackages || parts[0]?.running.top !== undefined ? await originHere(rules.root) : {};
  const annotations = { ...(hasPackages ? { ...common, ...machineHere() } : runners), ...origin };
  // The shards of targets make one whole run, and a package's own shard is not that of the run.
  const isShard = !rules.options.targets && (!hasPackages || call.job.args.some((arg) => /^--shard\b/.test(arg)));
  const { start, annotations: own } = call.header;
  return headerFor(rules, {
    annotations: { ...annotations, ...own },
    shard: isShard ? headers[0]?.shard : undefined,
    start,
  });
}

async function openRun(call: Call, parts: readonly Part[], source: Source): Promise<OpenRun> {
  const first = parts.find(({ running }) => running.runnerInfo) ?? parts[0];
  const hasPackages = source.isPackage?.(first) ?? false;
  const rules = await rulesAfter(call, hasPackages ? undefined : first?.running);
  const { root, options } = rules;
  const header = await headerOf(call, rules, parts, hasPackages);

  // A flag is stronger than a config, whichever of the two says `noOutput`.
  const output = options.noOutput ? (call.flags.output ?? '') : options.output;
  const outputs = new Outputs(root, [options.outcomes, options.baseline]);
  if (typeof call.output !== 'function')
    await outputs.addLive(
      { ...options, output },
      {
        base: call.flags.streams ? process.cwd() : root,
        shard: header.shard,
        setting: settingOf(first),
        stdoutTaken:
          call.output === 'stderr' || (!options.targets && (first?.running.runnerInfo?.stdoutTaken ?? false)),
      },
    );
  for (const stream of call.streams) outputs.add('check', stream);

  // With no last run, the commands that the report suggests must name the results.
  const args = options.noOutput && output && output !== '-' ? [inputFile(output).name] : undefined;
  const keeping = options.noOutput && !args ? call.keeping() : undefined;
  const run = new Run(
    { ...rules, outputs, args, keeping, live: true, isInStore: !options.noOutput && typeof call.output !== 'function' },
    header,
  );
  run.open();
  return { run, rules, header };
}

/** Where the run is not the one that its reader is likely to take it for. */
function noticesOn({ rules: { root, options }, job }: Call, { rules, header }: OpenRun): string[] {
  const runner = header.annotations['qmexpect.runner'];
  return [
    ...(isRunner(runner) && !options.script
      ? scriptNotice(root, runner, job.args, process.env.npm_lifecycle_event)
      : []),
    ...(rules.root === root ? [] : [messages.rootElsewhere({ folder: pathFrom(root, rules.root) })]),
  ];
}

/** Says where a problem arose, if that was on a target. */
export function onTarget({ target }: Job, problem: string): string {
  return target === undefined ? problem : messages.onTarget({ target, problem });
}

/** Lets the scripts go on that have waited for the verdict, and returns the exit code of one that then fails. */
async function finishScripts(run: Run, waiting: readonly Part[], exitCode: number): Promise<number> {
  const verdict = exitCode || Number((await run.isRed()) || interruption() !== undefined);
  const ends = await Promise.all(waiting.map(({ host }) => host.finish(verdict)));
  for (const [index, { problems }] of interruption() ? [] : ends.entries())
    for (const problem of problems) run.addProblem(onTarget(waiting[index]!.job, problem));
  return ends.map(({ exit }) => exitCodeOf(exit)).find(Boolean) ?? 0;
}

/** Judges and reports what the source runs. Returns an exit code that is never lower than that of its runners. */
export async function judgeSource(call: Call, source: Source): Promise<number> {
  const started: Part[] = [];
  let opening: Promise<OpenRun> | undefined;
  const joinRun: JoinRun = async (parts) => {
    started.push(...parts);
    const begun = Promise.all(parts.map(({ running }) => running.begin()));
    opening ??= begun.then(() => openRun(call, parts, source));
    return (await Promise.all([opening, begun]))[0];
  };

  const {
    end,
    exitCode,
    failures = [],
    waiting = [],
  } = await source.run(joinRun).catch(async (error: unknown): Promise<SourceEnd> => {
    if (error instanceof CollectionError)
      return { end: { complete: false, problems: [error.message], loaded: [] }, exitCode: error.exitCode };
    stopChildren('SIGTERM');
    await Promise.allSettled(
      started.map(({ running, host }) => running.follow(() => {}).finally(() => host.finish(1))),
    );
    throw error;
  });

  const opened = await joinRun([]);
  const {
    run,
    rules: { options },
  } = opened;
  const next = end.next ?? (options.script ? undefined : scriptInstead(call.rules.root));
  run.close({
    ...end,
    next,
    notices: [...(end.notices ?? []), ...noticesOn(call, opened), ...(await taskNotices(opened.rules))],
  });
  if (!(await run.isRed())) for (const failure of failures) run.addProblem(failure);
  const scriptsCode = await finishScripts(run, waiting, exitCode);

  const signal = interruption();
  if (signal) run.addProblem(messages.interrupted({ signal }));
  const { reasons, faults } = await run.finish();
  if (options.format === 'none') faults.forEach(warn);
  if (signal) return exitCodeOf({ status: null, signal });
  const code = exitCode || scriptsCode || Number(reasons.length > 0);
  // A launcher's own codes, such as the 255 of ssh, mean nothing to whoever called us.
  return options.targets ? Math.sign(code) : code;
}
