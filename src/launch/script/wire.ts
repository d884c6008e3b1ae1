/** What the command and the hook in a script's processes say to each other: JSON, a line each, over a local socket. */
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { ExitStatus } from '../../result/result.js';
import type { Invocation } from '../job.js';

export type FromRunner = { readonly invocation: Invocation } | { readonly exit: ExitStatus };

export type ToRunner =
  | { readonly start: { readonly args: readonly string[]; readonly env: NodeJS.ProcessEnv } }
  | { readonly signal: NodeJS.Signals }
  | { readonly leave: number };

/** Calls `hear` for each message that arrives, and returns the function that sends one. */
export function talk<In, Out>(socket: Socket, hear: (message: In) => void): (message: Out) => void {
  // A broken socket closes, which both sides watch for.
  socket.on('error', () => {});
  createInterface({ input: socket })
    .on('line', (line) => hear(JSON.parse(line) as In))
    .on('error', () => {});
  return (message) => void socket.write(`${JSON.stringify(message)}\n`);
}
