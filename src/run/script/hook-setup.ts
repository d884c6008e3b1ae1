/** How the hook gets into every Node process of a script, and out again before the tests run. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { shellQuote } from '../../messages/shell.js';
import { DIST } from '../../project/root.js';
import type { ExitStatus } from '../../result/result.js';
import { HOOK_VARIABLE } from '../gate/command-request.js';
import type { RunnerCommand } from '../job.js';

function posixShim({ flag, shims }: ScriptHook): string {
  return `#!/bin/sh
set -f
IFS=:
export NODE_OPTIONS="$NODE_OPTIONS "${shellQuote(flag)}
for folder in $PATH; do
  [ "$folder" != ${shellQuote(shims)} ] && [ -f "$folder/node" ] && [ -x "$folder/node" ] && exec "$folder/node" "$@"
done
exec ${shellQuote(process.execPath)} "$@"
`;
}

function windowsShim({ flag }: ScriptHook): string {
  const [option, node] = [flag, process.execPath].map((text) => text.replaceAll('%', '%%'));
  return `@setlocal\r\n@set "NODE_OPTIONS=%NODE_OPTIONS% ${option}"\r\n@"${node}" %*\r\n`;
}

/** Prepares a hook in the scratch folder, for a package with these scripts and the task runners of these commands. */
export function installHook(scratch: string, scripts: readonly string[], taskRunners: readonly RegExp[]): ScriptHook {
  const windows = process.platform === 'win32';
  const file = join(DIST, 'script-hook.cjs');
  const path = windows ? file.replaceAll('\\', '/') : file;
  const hook = {
    socket: windows ? `\\\\.\\pipe\\${basename(scratch)}` : join(scratch, 's'),
    // Quotes only where needed, since a script may put the variable between its own.
    flag: `--require=${/[\s"\\]/.test(path) ? JSON.stringify(path) : path}`,
    shims: join(scratch, 'bin'),
    taskRunners: taskRunners.map(({ source }) => source),
  };
  writeFileSync(join(scratch, HOOK_FILE), JSON.stringify(hook));
  mkdirSync(hook.shims);
  if (!windows) writeFileSync(join(hook.shims, 'node'), posixShim(hook), { mode: 0o755 });
  // A batch file that calls `node` would end there if that is a batch file too, so this one is a last resort.
  else if (scripts.some((script) => /\bset\s+"?NODE_OPTIONS=/i.test(script)))
    writeFileSync(join(hook.shims, 'node.cmd'), windowsShim(hook));
  return hook;
}

/** A task runner may pass on only the path and Node's options. The hook then finds itself beside its folder in the path. */
export const SCRATCH_PREFIX = 'qmexpect-script-';
export const HOOK_FILE = 'hook.json';

export interface ScriptHook {
  /** Where the command listens. */
  readonly socket: string;
  /** The part of `NODE_OPTIONS` that loads the hook. */
  readonly flag: string;
  /** A folder whose `node` adds that flag, for a script in which the shell sets `NODE_OPTIONS` anew. */
  readonly shims: string;
  /** Regular expressions for the commands of the workspace's task runners. */
  readonly taskRunners: readonly string[];
}

/** A runner that another program has started through its API, and whose config has the gate. */
interface Joining {
  readonly root: string;
  readonly env: NodeJS.ProcessEnv;
}

/** What a process of the script says to the command. Its first message says what it is. */
export type FromRunner =
  | { readonly invocation: RunnerCommand }
  | { readonly joining: Joining }
  | { readonly taskRunner: number; readonly args: readonly string[] }
  | { readonly exit: ExitStatus; readonly killed: boolean };
/** What the command answers. `folder` is that of the job, and `args` are Node's. */
export type ToRunner =
  | { readonly start: { readonly folder: string; readonly args: readonly string[]; readonly env: NodeJS.ProcessEnv } }
  | { readonly goOnWith: readonly string[] }
  | { readonly signal: NodeJS.Signals }
  | { readonly leave: number };

type Env = NodeJS.ProcessEnv;

export function keyOf(env: Env, name: string): string {
  return (process.platform === 'win32' && Object.keys(env).find((key) => key.toUpperCase() === name)) || name;
}

export function withoutHook(env: Env, { flag, shims }: ScriptHook): Env {
  const [path, options] = [keyOf(env, 'PATH'), keyOf(env, 'NODE_OPTIONS')];
  const clean = {
    ...env,
    [HOOK_VARIABLE]: undefined,
    [options]: env[options]?.replaceAll(flag, '').trim() || undefined,
    [path]: env[path]
      ?.split(delimiter)
      .filter((folder) => folder !== shims)
      .join(delimiter),
  };
  return Object.fromEntries(Object.entries(clean).filter(([, value]) => value !== undefined));
}

export function withHook(given: Env, hook: ScriptHook): Env {
  const env = withoutHook(given, hook);
  const [path, options] = [keyOf(env, 'PATH'), keyOf(env, 'NODE_OPTIONS')];
  return {
    ...env,
    [HOOK_VARIABLE]: JSON.stringify(hook),
    [options]: `${env[options] ?? ''} ${hook.flag}`.trim(),
    ...(env[path] !== undefined && { [path]: hook.shims + delimiter + env[path] }),
  };
}
