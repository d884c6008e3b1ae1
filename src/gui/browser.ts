import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import { prepareResults } from '../store/last-run.js';

const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/**
 * Other users can read a program's arguments, so the browser is given a private file that leads to the address.
 * It lies in the project, since a sandboxed browser cannot read the folder for temporary files.
 */
export function openBrowser(root: string, address: string): void {
  const giveUp = (): void => warn(messages.guiNoBrowser());
  try {
    const folder = mkdtempSync(join(dirname(prepareResults(root)), 'gui-'));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    const file = join(folder, 'open.html');
    writeFileSync(file, `<!doctype html><meta http-equiv="refresh" content="0;url=${address}">\n`, { mode: 0o600 });
    const [command, ...args] = process.env.BROWSER
      ? [process.env.BROWSER]
      : (OPENERS[process.platform] ?? ['xdg-open']);
    spawn(command!, [...args, pathToFileURL(file).href], { stdio: 'ignore', detached: true })
      .on('error', giveUp)
      .on('exit', (code) => code && giveUp())
      .unref();
  } catch {
    giveUp();
  }
}
