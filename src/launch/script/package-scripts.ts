import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hasBail, withoutBail } from '../../gate/advice.js';
import type { RunnerName } from '../../gate/header.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { withSuggestion } from '../../messages/suggest.js';
import { readManifest } from '../../project/manifest.js';
import { inputFile } from '../../project/root.js';
import { shorten } from '../../result/text.js';
import { TRAP_VARIABLE } from './trap.js';

const LOCK_FILES = { npm: 'package-lock.json', pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock' };
const SHOWN = 100;

/** The package's scripts by name. It must have the one that is `needed`. */
export function readScripts(root: string, needed?: string): Map<string, string> {
  const scripts = new Map(
    Object.entries(readManifest(root).scripts ?? {}).filter(([, text]) => typeof text === 'string'),
  );
  if (needed === undefined || scripts.has(needed)) return scripts;
  const problem = withSuggestion(messages.noSuchScript({ name: needed }), needed, [...scripts.keys()]);
  throw new InputError(problem, { file: inputFile(join(root, 'package.json')).name });
}

/** A run inside a gated script would hide its runner from the outer one, and might start the script again. */
export function refuseInsideScript(): void {
  if (process.env[TRAP_VARIABLE]) throw new InputError(messages.scriptCallsUs());
}

/** The one that the package or its workspace names, or whose lock file it has. */
export function packageManager(folder: string): string {
  const named = /^(?:npm|pnpm|yarn)(?=@)/.exec(String(readManifest(folder).packageManager))?.[0];
  const locked = Object.entries(LOCK_FILES).find(([, file]) => existsSync(join(folder, file)))?.[0];
  return named ?? locked ?? (dirname(folder) === folder ? 'npm' : packageManager(dirname(folder)));
}

/** The arguments that a script gives its runner, for one run, followed by ours. */
export function joinArguments(runner: RunnerName, own: readonly string[], more: readonly string[]): string[] {
  const watches = (arg: string, index: number): boolean =>
    /^--watch(?:-?all)?(?:=true)?$/i.test(arg) ||
    (runner === 'vitest' && (arg === '-w' || (index === 0 && /^(?:watch|dev)$/.test(arg))));
  return [...(hasBail(more) ? withoutBail(own) : own).filter((arg, index) => !watches(arg, index)), ...more];
}

/**
 * For a run without a script: says so if `npm test` would do more than start this runner with these arguments.
 * `caller` is the script that has started us, if one has.
 */
export function scriptNotice(root: string, runner: string, args: readonly string[], caller: string = ''): string[] {
  const scripts = readScripts(root);
  const test = scripts.get('test')?.trim();
  // Whoever calls us from a script has chosen what to run.
  const chosen = scripts.has(caller) || /\bqmexpect run\b/.test(test ?? '');
  if (!test || chosen || test.includes('no test specified')) return [];
  const script = [scripts.get('pretest'), test, scripts.get('posttest')].filter(Boolean).join(' && ');
  const [first, ...words] = script.replace(/^npx\s+/, '').split(/\s+/);
  const own = joinArguments(runner as RunnerName, words, []).filter(
    (word) => runner !== 'vitest' || !/^(?:--)?run$/.test(word),
  );
  if (first === runner && (own.length === 0 || ` ${args.join(' ')} `.includes(` ${own.join(' ')} `))) return [];
  const command = qmexpectCommand(['run', '--script', 'test']);
  return [messages.scriptIgnored({ script: shorten(script, SHOWN), command })];
}
