/** In a run of several runners, each failure is diagnosed with the runner that had it. */
import { join } from 'node:path';
import { packageHolding } from '../project/workspace.js';
import { groupBy } from '../result/group.js';
import { parseId } from '../result/id.js';
import { CALLING_SCRIPT, givenAnnotations, PACKAGE, type RunHeader, SCRIPT, startOf, STEP } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { OWN_SEED } from '../run/gate/header.js';
import type { Job } from '../run/job.js';
import { canRun, joinArguments, readScripts } from '../run/script/package-scripts.js';
import { scriptsReaching } from '../run/script/steps.js';
import { isRunner, RUNNER_NAMES, runnerFlag, type RunnerName, RUNNERS } from '../runners/registry.js';
import type { LastRun } from './last-run.js';

/** Flags that chose the files of one day or one machine, or that write. The first kind takes a value. */
const DROPPED_WITH_VALUE = /^--(?:shard|changed|changed-?since|merge-?reports|only-changed|update-snapshots)$/i;
const DROPPED = /^(?:-[ouf]|--(?:update(?:-?snapshot)?|only-?(?:changed|failures)|last-?(?:commit|failed)|ui|run))$/i;

/** The arguments without watch mode, and without the flags that would mean something else in a run of other files. */
function lastingFlags(runner: RunnerName, args: readonly string[]): string[] {
  return joinArguments(runner, args, []).filter((arg, index, all) => {
    const [flag = ''] = arg.split('=');
    const isValue = !arg.startsWith('-') && DROPPED_WITH_VALUE.test(all[index - 1] ?? '');
    return !isValue && !DROPPED.test(flag) && !DROPPED_WITH_VALUE.test(flag);
  });
}

/** The same for all of a runner's arguments, which may start with a subcommand such as `run` or `related a.js`. */
function lastingArguments(runner: RunnerName, args: readonly string[]): string[] {
  const { related, runOnce } = RUNNERS[runner];
  if (runOnce.includes(args[0]!)) return lastingFlags(runner, args.slice(1));
  if (!related || args[0] !== related) return lastingFlags(runner, args);
  const firstFlag = args.findIndex((arg) => arg.startsWith('-'));
  return firstFlag < 0 ? [] : lastingFlags(runner, args.slice(firstFlag));
}

/** The script that started the runner, unless that is all it does. */
function callingScript(root: string, runner: string, name: string = ''): string | undefined {
  const scripts = readScripts(root);
  const text = scripts.get(name);
  const plain = text?.trim().split(' ')[0] === runner && !/[&|;]/.test(text) && !scripts.has(`pre${name}`);
  return text && !plain ? name : undefined;
}

/**
 * The arguments that were added to those in a script's text, as by `npm test -- --verbose`. The script gives its own
 * again.
 */
function beyondScript(root: string, name: string, args: readonly string[]): string[] {
  const words =
    readScripts(root)
      .get(name)
      ?.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  const own = new Set(words.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2')));
  const first = args.findIndex((arg) => !own.has(arg));
  return first < 0 ? [] : args.slice(first);
}

/**
 * The job that starts the runner as it was started for a stored run. What our own command line says is in `given`, and
 * wins. `scriptChosen` says that it has `--script`, if only to turn a script off.
 */
export function jobLike(root: string, header: RunHeader, given: Job, scriptChosen: boolean): Job {
  const [recorded, { runnerArgs }] = [header.annotations, startOf(header)];
  const job: Job = { ...given, purpose: 'experiment', excuseAll: true };
  const runner = recorded['qmexpect.runner'];
  // The runners of several packages have no name in common, and get the arguments of their script.
  if (!runner && recorded[SCRIPT] && !scriptChosen && given.args.length === 0)
    return { ...job, script: recorded[SCRIPT], args: lastingFlags(RUNNER_NAMES[0]!, runnerArgs) };
  if (!isRunner(runner) || (given.runner !== 'auto' && given.runner !== runner)) return job;

  const caller = recorded[CALLING_SCRIPT];
  const script = scriptChosen
    ? given.script
    : (recorded[SCRIPT] ?? (callingScript(root, runner, caller) || given.script));
  const args = lastingArguments(runner, script && caller ? beyondScript(root, caller, runnerArgs) : runnerArgs);
  const numberOf = (name: string): number | undefined => (recorded[name] ? Number(recorded[name]) : undefined);
  const seeded = given.args.some((arg) => /^--(?:sequence\.)?seed\b/.test(arg));
  return {
    ...job,
    runner,
    script,
    args: given.args.length > 0 ? given.args : args,
    seed: seeded ? undefined : numberOf('qmexpect.seed'),
    ownSeed: seeded ? undefined : numberOf(OWN_SEED),
    options: {
      ...job.options,
      annotations: { ...Object.fromEntries(givenAnnotations(recorded)), ...job.options?.annotations },
    },
  };
}

/** The arguments of `qmexpect run` that start the runner as this job does, with the ids in their place. */
export function argumentsLike(job: Job, ids: readonly string[]): string[] {
  const { script, seed, ownSeed, runner, args } = job;
  const shuffled = seed !== undefined;
  const needsSeed = !shuffled && ownSeed !== undefined && !args.some((arg) => /(?:seed|shuffle=\d+)\b/.test(arg));
  const rest = [...args, ...(needsSeed && isRunner(runner) ? [`${RUNNERS[runner].seedFlag}=${ownSeed}`] : [])];
  return [
    ...(script ? ['--script', script] : runnerFlag(runner)),
    ...(shuffled ? ['--seed', String(seed)] : []),
    ...ids,
    ...(rest.length > 0 ? ['--', ...rest] : []),
  ];
}

interface RunnerToAsk {
  readonly job: Job;
  /** What was named, or else nothing. */
  readonly labels: readonly string[];
  /** As far as it was this runner's. */
  readonly last: LastRun | undefined;
}

export async function runnersToAsk(
  root: string,
  labels: readonly string[],
  last: LastRun | undefined,
  given: Job,
  scriptChosen: boolean,
): Promise<RunnerToAsk[]> {
  const lastHeader = last?.header ?? { annotations: {} };
  const recorded = lastHeader.annotations;
  const script = scriptChosen ? given.script : (recorded[SCRIPT] ?? given.script);
  const scripts = script && labels.length > 0 ? await scriptsReaching(root, script, labels) : [];
  const failures = [...(last?.failures ?? [])];
  const headerOf = (label: string): RunHeader => {
    const named = labelSelection([label]);
    const failure = last?.failures.get(label) ?? failures.find(([id]) => named.has(id))?.[1];
    const home = packageHolding(scripts.map(({ folder }) => folder).sort(), parseId(label).path);
    const inPackage = home && { [PACKAGE]: home, [STEP]: scripts.find(({ folder }) => folder === home)!.name };
    return failure?.header ?? { ...lastHeader, annotations: { ...recorded, ...inPackage } };
  };
  const asked = (labels.length > 0 ? labels : last!.regressions).map((label) => ({ label, header: headerOf(label) }));
  return [
    ...groupBy(asked, ({ header: { annotations } }) => `${annotations[STEP]} ${annotations[PACKAGE]}`).values(),
  ].map((same) => {
    const { header } = same[0]!;
    const { [PACKAGE]: folder = '', [STEP]: step } = header.annotations;
    const own = same.map(({ label }) => label);
    const isOnlyRunner = folder === '' && step === recorded[STEP];
    const name = step && (canRun(join(root, folder), step) ? step : step.replace(/-\d+$/, ''));
    const like = jobLike(join(root, folder), isOnlyRunner ? lastHeader : header, given, scriptChosen);
    const inPackage = (file: string): boolean => folder === '' || parseId(file).path.startsWith(`${folder}/`);
    return {
      job: isOnlyRunner ? like : { ...like, folder, script: name ?? like.script },
      labels: labels.length > 0 ? own : [],
      last: last && {
        ...last,
        files: last.files.filter(inPackage),
        regressions: labels.length > 0 ? last.regressions : own,
      },
    };
  });
}
