import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { getRequestListener } from '@hono/node-server';
import { messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, InputError } from '../messages/error.js';
import { makeResultsFolder, RESULTS_FOLDER } from '../project/last-run.js';
import { warn } from '../report/sinks.js';
import { HOST, routes } from './routes.js';
import { Session } from './session.js';
import type { SessionSetup } from './view.js';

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
    makeResultsFolder(root);
    const folder = mkdtempSync(join(root, RESULTS_FOLDER, 'gui-'));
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

export interface Gui {
  /** Holds the token. */
  readonly address: string;
  /** Also stops any tests that are running. */
  close(): Promise<void>;
}

export async function startGui(setup: SessionSetup, port: number): Promise<Gui> {
  const session = await Session.open(setup);
  const token = randomBytes(18).toString('base64url');
  const listener = getRequestListener(routes(session, token).fetch);
  const server = createServer((request, response) => void listener(request, response));
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    await session.close();
    throw new InputError(messages.guiCannotListen({ port, detail: errorCode(error) ?? errorMessage(error) }));
  }
  return {
    address: `http://${HOST}:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      server.close().closeAllConnections();
      await session.close();
    },
  };
}
