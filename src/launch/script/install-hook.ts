import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { shellQuote } from '../../messages/shell.js';
import { DIST } from '../../project/dist.js';
import { HOOK_FILE, type ScriptHook } from './hook-variables.js';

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

/** Prepares a hook in the scratch folder, for a package with these scripts. */
export function installHook(scratch: string, scripts: readonly string[]): ScriptHook {
  const windows = process.platform === 'win32';
  const file = join(DIST, 'script-hook.cjs');
  const path = windows ? file.replaceAll('\\', '/') : file;
  const hook = {
    socket: windows ? `\\\\.\\pipe\\${basename(scratch)}` : join(scratch, 's'),
    // Quotes only where needed, since a script may put the variable between its own.
    flag: `--require=${/[\s"\\]/.test(path) ? JSON.stringify(path) : path}`,
    shims: join(scratch, 'bin'),
  };
  writeFileSync(join(scratch, HOOK_FILE), JSON.stringify(hook));
  mkdirSync(hook.shims);
  if (!windows) writeFileSync(join(hook.shims, 'node'), posixShim(hook), { mode: 0o755 });
  // A batch file that calls `node` would end there if that is a batch file too, so this one is a last resort.
  else if (scripts.some((script) => /\bset\s+"?NODE_OPTIONS=/i.test(script)))
    writeFileSync(join(hook.shims, 'node.cmd'), windowsShim(hook));
  return hook;
}
