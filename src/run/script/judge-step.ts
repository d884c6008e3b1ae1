/** One runner of a script: its results go into the run, and a verdict on them alone says whether its step may pass. */
import { BASELINE } from '../../expectations/baseline.js';
import { messages } from '../../messages/catalogue.js';
import { type AllOptions, resolveOptions } from '../../project/options.js';
import { judgeRuns } from '../../report/run.js';
import { joinCoverage } from '../../result/coverage.js';
import type { Annotations, Result } from '../../result/result.js';
import {
  COMMIT,
  DIRTY,
  PACKAGE,
  type PartSummary,
  ROOT,
  type RunEnd,
  type RunHeader,
  runInMemory,
  STRICT_PACKAGE,
} from '../../result/run.js';
import type { Call } from '../command/call.js';
import type { Part, ResultSink } from '../command/part.js';
import type { OpenRun } from '../command/pipeline.js';
import { exitCodeOf, interruption } from '../process/children.js';
import type { WaitingRunner } from './waiting-runner.js';

export interface JudgedStep {
  /** Its package, from the root. */
  readonly folder: string;
  /** Nothing, if the script killed the runner, as it does when another step has failed. */
  readonly end: RunEnd | undefined;
  /** The ids of the files that it has a result for. */
  readonly files: ReadonlySet<string>;
  readonly results: readonly Result[];
  /** Why the step is red. */
  readonly reasons: readonly string[];
  readonly runnerExitCode: number;
  /** What the script is to take for the runner's exit code. */
  readonly exitCode: number;
}

/** The annotations that are the same for every part of a run. */
const OF_THE_RUN = [ROOT, COMMIT, DIRTY, BASELINE];

/** The options of a package that hold for its own tests, on top of the run's. */
function ownRules(own: AllOptions, run: AllOptions): Pick<PartSummary, 'failOn' | 'strict'> {
  const failOn = own.failOn.filter((verdict) => !run.failOn.includes(verdict));
  return { failOn: failOn.length > 0 ? failOn : undefined, strict: (own.strict && !run.strict) || undefined };
}

/** The annotations in which the runner of a package differs from the run. */
function packageAnnotations(run: RunHeader, own: RunHeader | undefined, folder: string, strict?: boolean): Annotations {
  const differing = Object.entries(own?.annotations ?? {}).filter(
    ([name, value]) => !name.startsWith('qmtest.run.') && !OF_THE_RUN.includes(name) && run.annotations[name] !== value,
  );
  return {
    ...Object.fromEntries(differing),
    ...(folder && { [PACKAGE]: folder }),
    ...(strict && { [STRICT_PACKAGE]: 'true' }),
  };
}

/** What the script knows of a runner's place among the others. */
export interface StepSetting {
  readonly flags: Call['flags'];
  /** False for the runner whose config has given the run its options. */
  readonly isPackage: boolean;
  /** Its package, from the root. */
  readonly folder: string;
  /** Stand for the runners that may yet come, whose tests this one is not to miss. `files` are those that it ran. */
  readonly others: (files: ReadonlySet<string>) => PartSummary[];
}

export async function judgeStep(
  { run, rules, header }: OpenRun,
  part: Part,
  runner: WaitingRunner,
  { flags, isPackage, folder, others }: StepSetting,
): Promise<JudgedStep> {
  const { running, files } = part;
  const config = isPackage ? running.runnerInfo : undefined;
  const options = config ? resolveOptions(config.root, config.options, flags) : rules.options;
  const own = ownRules(options, rules.options);
  const annotations = isPackage ? packageAnnotations(header, running.header, folder, own.strict) : {};

  // A package's results wait for its end, since the script may yet kill it for another's failure.
  const results: Result[] = [];
  const sink: ResultSink = {
    peek: (result) => run.peek(result),
    add(result) {
      results.push(result);
      if (!isPackage) run.add(result);
    },
  };
  const origin = Object.keys(annotations).length > 0 ? JSON.stringify(annotations) : undefined;
  const ended = await part.follow(sink, origin, { rules, header });
  const runnerExitCode = exitCodeOf(running.exit);
  // It may be killed after its last test too, and its exit code then says nothing of its own.
  if (isPackage && runner.wasKilled() && (!ended.complete || runnerExitCode !== 0) && !interruption())
    return { folder, end: undefined, results: [], files, reasons: [], runnerExitCode: 0, exitCode: 1 };
  if (isPackage) for (const result of results) run.add(result);

  const namesOwnList = options.outcomes && options.outcomes !== rules.options.outcomes;
  const problems = [...ended.problems, ...(namesOwnList ? [messages.packageNamesList()] : [])];
  // The verdict sees a run without tests, but not one package without tests among others.
  const isEmpty = ended.complete && files.size === 0 && !ended.mayBeEmpty && !running.header?.shard;
  if (isPackage && isEmpty && problems.length === 0) problems.push(messages.redNoTests({ source: messages.thisRun() }));
  // A shard that the package's own script asks for leaves files out of this run.
  const coverage = joinCoverage([{ ...ended, ...(running.header?.shard && !header.shard && { someFiles: true }) }]);
  const end = { ...ended, ...coverage, problems, parts: isPackage ? [{ folder, ...coverage, ...own }] : undefined };

  // A package is only some of the run's files, so it may well be one in which no test ran.
  const around = others(files);
  const parts = [...(end.parts ?? [{ folder, ...coverage }]), ...around];
  const endAlone =
    isPackage || around.length > 0 ? { ...end, someFiles: true, narrowedByConfig: undefined, parts } : end;
  const alone = runInMemory({
    source: '',
    header: { ...header, annotations: { ...header.annotations, ...annotations } },
    results,
    end: endAlone,
  });
  const report = await judgeRuns([alone], { ...rules, live: true, isStep: true, faults: await run.faults() });
  const reasons = report.reasons.map(({ message }) => message);
  if (runnerExitCode !== 0 && reasons.length === 0) reasons.push(part.runnerFailed());

  const named = (text: string): string => (folder ? `${folder}: ${text}` : text);
  return {
    folder,
    end: { ...end, problems: problems.map(named) },
    files,
    results,
    reasons: reasons.map(named),
    runnerExitCode,
    exitCode: runnerExitCode || Number(reasons.length > 0 || interruption() !== undefined),
  };
}
