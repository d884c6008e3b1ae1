import { join } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { withSuggestion } from '../../messages/suggest.js';
import { hasRunnerConfig, inputFile, readManifest } from '../../project/root.js';
import { isWorkspace } from '../../project/workspace.js';
import type { RunEnd } from '../../result/run.js';
import { shorten } from '../../result/text.js';
import { isRunner, RUNNER_NAMES, type RunnerName, RUNNERS, runsTests } from '../../runners/registry.js';
import { hasBail, withoutBail } from '../gate/advice.js';
import { HOOK_VARIABLE } from '../gate/command-request.js';
import { nxCommand } from '../task-runners/nx.js';

/** At the top of a workspace, a runner without a config would run every package's tests without their own. */
export function scriptInstead(root: string): RunEnd['next'] {
  const manifest = readManifest(root);
  const test = manifest.scripts?.test;
  const isBare = !hasRunnerConfig(root) && !RUNNER_NAMES.some((name) => name in manifest);
  if (
    typeof test !== 'string' ||
    /\bqmexpect\b/.test(test) ||
    isRunner(test.trim().split(' ')[0]) ||
    !isBare ||
    !isWorkspace(root)
  )
    return undefined;
  return { why: messages.nextScript(), command: qmexpectCommand(['run', '--script', 'test']) };
}

const SHOWN = 100;

/** The runner that a command in a script names, and what follows that word. */
export function runnerIn(command: string): { name: RunnerName; args: string[] } | undefined {
  for (const name of RUNNER_NAMES) {
    const [, rest] =
      new RegExp(String.raw`(?:^|[\s/"'])${RUNNERS[name].inScript}(?=$|[\s"'])(.*)`, 's').exec(command) ?? [];
    if (rest !== undefined) return { name, args: rest.split(/[\s"']+/).filter(Boolean) };
  }
  return undefined;
}

/** Whether a command in a script is likely to run tests. `jest --clearCache` is not. */
export function startsRunner(command: string): boolean {
  const runner = runnerIn(command);
  return runner !== undefined && runsTests(runner.name, runner.args);
}
export const BETWEEN_COMMANDS: RegExp = /&&|(?<![<>])&|\|\|?|;/;

/**
 * The command for a name that is no script. A run calls the second start of a runner in the script `test` `test-2`, which
 * stands for that command alone. In a project of Nx, a name may be a target.
 */
export function commandInPlaceOf(root: string, name: string): string | undefined {
  const scripts = readScripts(root);
  if (scripts.has(name)) return undefined;
  const [, owner = '', number] = /^(.*)-([2-9]|[1-9]\d+)$/.exec(name) ?? [];
  const commands = scripts.get(owner)?.split(BETWEEN_COMMANDS) ?? [];
  return commands.filter(startsRunner)[Number(number) - 1]?.trim() ?? (number ? undefined : nxCommand(root, name));
}

/** The package's scripts by name. It must have the one that is `needed`. */
export function readScripts(root: string, needed?: string): Map<string, string> {
  const scripts = new Map(
    Object.entries(readManifest(root).scripts ?? {}).filter(([, text]) => typeof text === 'string'),
  );
  if (needed === undefined || scripts.has(needed)) return scripts;
  const command = commandInPlaceOf(root, needed);
  if (command) return scripts.set(needed, command);
  const problem = withSuggestion(messages.noSuchScript({ name: needed }), needed, [...scripts.keys()]);
  throw new InputError(problem, { file: inputFile(join(root, 'package.json')).name });
}

/** The text of a script, unless it is only what `npm init` put there. */
export function writtenScript(scripts: ReadonlyMap<string, string>, name: string): string | undefined {
  const text = scripts.get(name)?.trim();
  return text?.includes('no test specified') ? undefined : text;
}

/** A run inside a gated script would hide its runner from the outer one, and might start the script again. */
export function refuseInsideScript(): void {
  if (process.env[HOOK_VARIABLE]) throw new InputError(messages.scriptCallsUs());
}

/** The arguments that a script gives its runner, for one run, followed by ours. */
export function joinArguments(runner: RunnerName, own: readonly string[], more: readonly string[]): string[] {
  const watches = (arg: string, index: number): boolean =>
    /^--watch(?:-?all)?(?:=true)?$/i.test(arg) ||
    ((index === 0 || arg[0] === '-') && RUNNERS[runner].watching.includes(arg));
  return [...(hasBail(more) ? withoutBail(own) : own).filter((arg, index) => !watches(arg, index)), ...more];
}

/**
 * For a run without a script: says so if `npm test` would do more than start this runner with these arguments.
 * `caller` is the script that has started us, if one has.
 */
export function scriptNotice(root: string, runner: RunnerName, args: readonly string[], caller: string = ''): string[] {
  const scripts = readScripts(root);
  const test = writtenScript(scripts, 'test');
  // Whoever calls us from a script has chosen what to run.
  const chosen = scripts.has(caller) || /\bqmexpect run\b/.test(test ?? '');
  if (!test || chosen) return [];
  const script = [scripts.get('pretest'), test, scripts.get('posttest')].filter(Boolean).join(' && ');
  const [first, ...words] = script.replace(/^npx\s+/, '').split(/\s+/);
  const own = joinArguments(runner, words, []).filter(
    (word) => !RUNNERS[runner].runOnce.includes(word.replace('--', '')),
  );
  if (first === runner && (own.length === 0 || ` ${args.join(' ')} `.includes(` ${own.join(' ')} `))) return [];
  const command = qmexpectCommand(['run', '--script', 'test']);
  return [messages.scriptIgnored({ script: shorten(script, SHOWN), command })];
}

export function canRun(root: string, name: string): boolean {
  return readScripts(root).has(name) || commandInPlaceOf(root, name) !== undefined;
}
