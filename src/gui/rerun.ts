import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { join } from 'node:path';
import { messages } from '../messages/catalogue.js';
import { packageManager } from '../project/package-manager.js';
import { DIST } from '../project/root.js';
import { coversRoot, coversScript } from '../result/coverage.js';
import { fileOf, parseId, resourceOf, SEPARATOR } from '../result/id.js';
import {
  givenAnnotations,
  mergeHeaders,
  PACKAGE,
  type RunHeader,
  type RunInMemory,
  SCRIPT,
  startOf,
} from '../result/run.js';
import { shorten, stripColour } from '../result/text.js';
import type { Job } from '../run/job.js';
import { readScripts, writtenScript } from '../run/script/package-scripts.js';
import { GRACE_MS, killGroup } from '../run/process/children.js';
import { spawnScript } from '../run/script/script.js';
import { ALL_RUNNERS, RUNNER_NAMES } from '../runners/registry.js';
import { jobLike } from '../why/jobs.js';
import type { SessionSetup, View } from './view.js';

/** Well inside the shortest limit on a command line, which is that of Windows. */
const COMMAND_LIMIT = 24_000;

function runnerOf({ annotations }: RunHeader): string | undefined {
  return RUNNER_NAMES.find((runner) => runner === annotations['qmexpect.runner']);
}

/** Another tool's results can be triaged, but no run of ours could take their place. */
export function canRerun(parts: readonly RunInMemory[]): boolean {
  return (
    parts.every(({ results }) => results.length === 0) ||
    parts.some(({ header }) => runnerOf(header) ?? header.annotations[SCRIPT])
  );
}

/** What to ask `qmexpect run` for: the tests, or their files if that is too long, or else everything. */
export function labelsFor(ids: readonly string[]): string[] {
  const tests = ids.map((id) => (resourceOf(id) ? id.slice(0, id.lastIndexOf(SEPARATOR)) : id));
  // One that starts with a dash would pass for an option.
  const fits = (labels: string[]): boolean =>
    labels.join('" "').length < COMMAND_LIMIT && !labels.some((label) => label.startsWith('-'));
  return [tests, tests.map(fileOf)].map((labels) => [...new Set(labels)]).find(fits) ?? [];
}

const BY_NAME = /^(?:-t|--test-?name-?pattern)/i;

/** The arguments of a run of some tests, without those that chose them. */
function withoutFilters(args: readonly string[], { results }: RunInMemory): string[] {
  const files = [...new Set(results.map(({ id }) => parseId(id).path))];
  const isFilter = (arg: string = ''): boolean =>
    BY_NAME.test(arg) || ALL_RUNNERS.some(({ choosing }) => choosing.test(arg));
  const namesFile = (arg: string): boolean => files.some((file) => file.includes(arg.replace(/^\.\/|:\d+$/g, '')));
  return args.filter((arg, index) => {
    const flag = args[index - 1];
    if (arg.startsWith('-')) return !isFilter(arg);
    return flag?.startsWith('-') && !flag.includes('=') && !isFilter(flag) && (/^\d+$/.test(arg) || !namesFile(arg));
  });
}

/** What to start in the root: qmexpect with these arguments, or a script that calls it. */
type Command = { readonly args: readonly string[] } | { readonly manager: string; readonly script: string };

/** The command that repeats the run in view for these labels, or without any for every test. */
export async function commandFor(setup: SessionSetup, view: View, labels: readonly string[]): Promise<Command> {
  const { root, options, runnerArgs } = setup;
  const model = view.latest.findLast(({ header }) => runnerOf(header) ?? header.annotations[SCRIPT]);
  // With no run to go by, the tests are run as the team runs them.
  const test = model ? undefined : writtenScript(readScripts(root), 'test');
  const callsUs = test !== undefined && /\bqmexpect (?:run|check)\b/.test(test);
  const caller = callsUs ? 'test' : model && (coversRoot(model) || coversScript(model)) && model.header.start?.script;
  if (caller && readScripts(root).has(caller) && labels.length + runnerArgs.length === 0 && !options.script)
    return { manager: await packageManager(root), script: caller };
  const recorded = model?.header ?? { annotations: test && !callsUs ? { [SCRIPT]: 'test' } : {} };
  return { args: argumentsFor(setup, view, labels, recorded, model) };
}

/** The arguments of qmexpect that start the tests as `recorded` says. `model` is the run that has this header, if there is one. */
function argumentsFor(
  { root, options, runnerArgs }: SessionSetup,
  view: View,
  labels: readonly string[],
  recorded: RunHeader,
  model: RunInMemory | undefined,
): string[] {
  const { outcomes, baseline, failOn, strict, against } = view.options;
  const headers = view.latest.map(({ header }) => header);
  // Packages that ran by themselves can be run from the root only by its script.
  const own = recorded.annotations[PACKAGE] ? { annotations: { [SCRIPT]: 'test' } } : recorded;
  const given: Job = {
    runner: options.runner,
    script: options.script || undefined,
    args: runnerArgs,
    purpose: 'run',
    context: {},
  };
  const { runner, script, seed, args } = jobLike(root, own, given, Boolean(options.script));
  const narrowed = model && runnerArgs.length === 0 && !coversRoot(model);
  const annotations = givenAnnotations({ ...mergeHeaders(headers).annotations, ...options.annotations });
  const check = view.checking?.check;
  const command = check?.sameCommand && labels.length === 0 ? ['check', `--base=${check.revision}`] : ['run'];
  return [
    ...command,
    '--no-output=false',
    ...startOf(own).flags,
    ...(seed === undefined ? [] : [`--seed=${seed}`]),
    ...(runner !== 'auto' ? [`--runner=${runner}`] : []),
    ...(script ? [`--script=${script}`] : []),
    ...(baseline && !check ? [`--baseline=${baseline}`] : []),
    ...(outcomes ? [`--outcomes=${outcomes}`] : []),
    ...(typeof options.messages === 'string' && options.messages ? [`--messages=${options.messages}`] : []),
    ...(strict ? ['--strict'] : []),
    ...(against ? [`--against=${against}`] : []),
    ...failOn.map((verdict) => `--fail-on=${verdict}`),
    ...annotations.map(([name, value]) => `--annotate=${name}=${value}`),
    ...labels,
    '--',
    ...(narrowed ? withoutFilters(args, model) : args),
  ];
}

const OUTPUT_KEPT = 40_000;
const REFUSAL_LIMIT = 400;

/** One `qmexpect run`. Its results reach the page as a terminal's do, through the file of the last run. */
export class Rerun {
  readonly #child: ChildProcess;
  wasStopped: boolean = false;
  output: string = '';
  /** What to say of it if it has not ended green, and has left no results that tell why. Never rejects. */
  readonly done: Promise<string | undefined>;

  constructor(root: string, command: Command, onNews: () => void) {
    const how: SpawnOptions = {
      cwd: root,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: process.platform !== 'win32',
      windowsHide: true,
    };
    const child =
      'args' in command
        ? spawn(process.execPath, [join(DIST, 'esm', 'cli.js'), ...command.args], how)
        : spawnScript(command.manager, command.script, how);
    this.#child = child;
    for (const pipe of [child.stdout!, child.stderr!]) {
      pipe.setEncoding('utf8').on('data', (text: string) => {
        this.output = stripColour(this.output + text).slice(-OUTPUT_KEPT);
        onNews();
      });
    }
    this.done = new Promise((settle) => {
      child.on('error', (error) => settle(messages.guiRunFailed({ how: error.message })));
      child.on('close', (code, signal) => settle(this.#failure(code, signal)));
    });
  }

  #failure(code: number | null, signal: string | null): string | undefined {
    if (this.wasStopped) return messages.guiStopped();
    if (code === 0) return undefined;
    // With exit code 2 the command has refused to start, and its last words say why.
    const refusal = code === 2 && shorten(this.output.trim().split('\n').at(-1)!, REFUSAL_LIMIT);
    return refusal || messages.guiRunFailed({ how: signal ?? messages.guiExitCode({ code: code! }) });
  }

  /** Ends the runner and its workers, even one that is stuck in a loop. */
  stop(): void {
    this.wasStopped = true;
    killGroup(this.#child, 'SIGTERM');
    const timer = setTimeout(() => killGroup(this.#child, 'SIGKILL'), GRACE_MS);
    void this.done.then(() => {
      clearTimeout(timer);
      killGroup(this.#child, 'SIGKILL');
    });
  }
}
