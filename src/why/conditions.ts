/** Starting the runner as the last run did. */

import { OWN_SEED } from '../gate/header.js';
import type { Job } from '../launch/job.js';
import { joinArguments, readScripts } from '../launch/script/package-scripts.js';
import type { Annotations } from '../result/result.js';
import { CALLING_SCRIPT, givenAnnotations, SCRIPT } from '../result/run.js';
import { isRunner, RUNNER_NAMES, runnerFlag, type RunnerName, RUNNERS } from '../runners/registry.js';

/** Flags that chose the files of one day or one machine, or that write. The first kind takes a value. */
const DROPPED_WITH_VALUE = /^--(?:shard|changed|changed-?since|merge-?reports|only-changed|update-snapshots)$/i;
const DROPPED = /^(?:-[ouf]|--(?:update(?:-?snapshot)?|only-?(?:changed|failures)|last-?(?:commit|failed)|ui|run))$/i;

/** Undoes `shellQuote`. */
export function wordsOf(line: string): string[] {
  const words = line.match(/(?:'[^']*'|\\'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|\\(')/g, '$1$2'));
}

/** The runner's own arguments in a recorded command line, of the runner or of `qmexpect run`. */
function recordedArguments(line: string): string[] {
  const [command, ...words] = wordsOf(line);
  if (command !== 'qmexpect') return words;
  return words.includes('--') ? words.slice(words.indexOf('--') + 1) : [];
}

/** Those that still mean the same in a run of other files. */
export function lastingArguments(runner: RunnerName, args: readonly string[]): string[] {
  const flags = args.findIndex((arg) => arg.startsWith('-'));
  const { related, runOnce } = RUNNERS[runner];
  const start = related && args[0] === related ? (flags < 0 ? args.length : flags) : +runOnce.includes(args[0]!);
  return joinArguments(runner, args.slice(start), []).filter((arg, index, all) => {
    const [flag = ''] = arg.split('=');
    const isValue = !arg.startsWith('-') && DROPPED_WITH_VALUE.test(all[index - 1] ?? '');
    return !isValue && !DROPPED.test(flag) && !DROPPED_WITH_VALUE.test(flag);
  });
}

/** The script that started the runner, unless that is all it does. */
function callingScript(root: string, runner: string, name: string = ''): string | undefined {
  const scripts = readScripts(root);
  const text = scripts.get(name);
  const plain = text?.trim().split(' ')[0] === runner && !/[&|;]/.test(text) && !scripts.has(`pre${name}`);
  return text && !plain ? name : undefined;
}

/** A script gives its own arguments again. */
function beyondScript(root: string, name: string, args: readonly string[]): string[] {
  const own = new Set(wordsOf((readScripts(root).get(name) ?? '').replaceAll('"', "'")));
  const first = args.findIndex((arg) => !own.has(arg));
  return first < 0 ? [] : args.slice(first);
}

/** `given` is the job as our own command line has it, and wins. `scriptChosen` is true even for `--script=`. */
export function jobLike(root: string, recorded: Annotations, given: Job, scriptChosen: boolean): Job {
  const job: Job = { ...given, purpose: 'experiment', excuseAll: true };
  const runner = recorded['qmexpect.runner'];
  // The runners of several packages have no name in common, and get the arguments of their script.
  if (!runner && recorded[SCRIPT] && !scriptChosen && given.args.length === 0)
    return {
      ...job,
      script: recorded[SCRIPT],
      args: lastingArguments(RUNNER_NAMES[0]!, [
        '--',
        ...recordedArguments(recorded['qmtest.run.command_line'] ?? ''),
      ]).slice(1),
    };
  if (!isRunner(runner) || (given.runner !== 'auto' && given.runner !== runner)) return job;

  const caller = recorded[CALLING_SCRIPT];
  const script = scriptChosen
    ? given.script
    : (recorded[SCRIPT] ?? (callingScript(root, runner, caller) || given.script));
  const all = recordedArguments(recorded['qmtest.run.command_line'] ?? '');
  const args = lastingArguments(runner, script && caller ? beyondScript(root, caller, all) : all);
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
