/** Under plain `turbo`, a green task is replayed until something that it is told of has changed. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Expectations } from '../../expectations/expectations.js';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { EXPECTATIONS_FILE } from '../../project/lists.js';
import { workspaceOf } from '../../project/workspace.js';

function configsIn(folder: string): string[] {
  const paths = ['turbo.json', 'turbo.jsonc'].map((name) => join(folder, name)).filter((path) => existsSync(path));
  return paths.map((path) => readFileSync(path, 'utf8').replace(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g, '$1'));
}

export function turboNotices(root: string, { entries }: Expectations): string[] {
  const top = workspaceOf(root);
  const text = [root, ...(top ? [top] : [])].flatMap(configsIn).join('\n');
  // A task holds no object, so the first closing brace after its name is its own.
  const tasks = [...text.matchAll(/"(?:[^"]*#)?([^"#]*)"\s*:\s*\{([^{}]*)\}/g)];
  const own = tasks.flatMap(([, name, body]) => (name === (process.env.npm_lifecycle_event ?? 'test') ? body! : []));
  if (own.some((body) => /"cache"\s*:\s*false/.test(body))) return [];
  const inputs = [...own, /"globalDependencies"\s*:\s*\[[^\]]*\]/.exec(text)?.[0] ?? ''];
  const isTold = !top || inputs.some((part) => part.includes(EXPECTATIONS_FILE));
  return [
    ...(isTold ? [] : [messages.noticeTurboInputs({ file: EXPECTATIONS_FILE })]),
    ...(entries.some(({ until }) => until) ? [messages.noticeTurboExpiry({ command: qmexpectCommand(['lint']) })] : []),
  ];
}
