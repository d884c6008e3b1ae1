import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { messages } from '../messages/catalogue.js';
import { errorCode, errorMessage, InputError } from '../messages/error.js';
import { HOST } from './guard.js';
import { routes } from './routes.js';
import { Session, type SessionSetup } from './session.js';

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
