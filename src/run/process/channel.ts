/** The one way in which two of our processes talk, over a socket or over a target's standard streams: JSON, a line each. */
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';

/** Sets our lines apart from whatever a login script prints. */
const MARK = '@qmexpect ';

/** Calls `hear` for each message that arrives and `stray` for any other line. Returns the function that sends one. */
export function talk<In, Out>(
  input: Readable,
  output: Writable,
  hear: (message: In) => void,
  stray?: (line: string) => void,
): (message: Out) => void {
  // A broken channel closes, which both sides watch for.
  output.on('error', () => {});
  const lines = createInterface({ input }).on('error', () => {});
  lines.on('line', (line) => {
    let message: In | undefined;
    try {
      if (line.includes(MARK)) message = JSON.parse(line.slice(line.indexOf(MARK) + MARK.length)) as In;
    } catch {
      // The connection broke in the middle of the line.
    }
    if (message === undefined) stray?.(line);
    else hear(message);
  });
  return (message) => void output.write(`${MARK}${JSON.stringify(message)}\n`);
}
