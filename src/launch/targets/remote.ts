/**
 * Both ends of the way to a target. The job goes in on standard input, so no shell sees a test's title or a
 * context value, and the input stays open: its end tells the target that nobody is listening any more.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PassThrough } from 'node:stream';
import { readBytes } from '../../formats/text-file.js';
import { VERSION } from '../../gate/header.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { inputFile } from '../../project/root.js';
import { EXPECTATIONS_FILE } from '../../store/load-expectations.js';
import { drain, stopChildren, supervise } from '../children.js';
import type { Job, JobEvent, Launch } from '../job.js';
import { localLaunch } from '../local.js';

/** Sets our lines apart from whatever a login script prints. */
const MARK = '@qmexpect ';

interface Request {
  readonly version: string;
  readonly job: Job;
  /** The named expectations, in base64, since the target may not have that file. */
  readonly outcomes: string | undefined;
}

/** Starts jobs through a command that ends in `qmexpect target`. */
export function remoteLaunch([program, ...args]: readonly string[], root: string): Launch {
  return async function* (job, output) {
    const say = typeof output === 'function' ? output : (text: string): void => void process.stderr.write(text);
    const path = job.options?.outcomes;
    const named = path && path !== join(root, EXPECTATIONS_FILE);
    const outcomes = named ? readBytes(inputFile(path)).toString('base64') : undefined;
    const request: Request = { version: VERSION, job, outcomes };

    const child = spawn(program!, args, { cwd: root });
    // A launcher that fails reads nothing, and its exit says so.
    child.stdin.on('error', () => {}).write(`${JSON.stringify(request)}\n`);
    child.stderr.setEncoding('utf8').on('data', say);
    const lines = new PassThrough({ objectMode: true });
    createInterface({ input: child.stdout }).on('line', (line) => lines.write(line));
    const exited = supervise(child).finally(() => drain(child).then(() => lines.end()));

    let told: JobEvent | undefined;
    for await (const line of lines as AsyncIterable<string>) {
      const event = parseEvent(line);
      if (!event) say(`${line}\n`);
      else if ('exit' in event) {
        told = event;
        child.stdin.end();
      } else yield event;
    }
    const exit = await exited;
    // Without the runner's own exit nothing is proved, even if the launcher is content.
    yield exit.status === 0 && told ? told : { exit: exit.status === 0 ? { status: 1 } : exit };
  };
}

function parseEvent(line: string): JobEvent | undefined {
  const start = line.indexOf(MARK);
  try {
    return start < 0 ? undefined : (JSON.parse(line.slice(start + MARK.length)) as JobEvent);
  } catch {
    // The connection broke in the middle of the line.
    return undefined;
  }
}

/** The target's end: runs the job on standard input, and tells of it on standard output. */
export async function serveTarget(root: string): Promise<void> {
  const input = createInterface({ input: process.stdin });
  const closed = once(input, 'close');
  const [line] = (await Promise.race([once(input, 'line'), closed])) as [string?];
  if (!line?.startsWith('{"version":')) throw new InputError(messages.targetNoInput());
  const { version, job, outcomes } = JSON.parse(line) as Request;
  if (version !== VERSION) throw new InputError(messages.targetVersion({ here: VERSION, there: version }));
  void closed.then(() => stopChildren('SIGTERM'));

  const scratch = mkdtempSync(join(tmpdir(), 'qmexpect-target-'));
  try {
    const path = outcomes === undefined ? undefined : join(scratch, 'outcomes');
    if (path) writeFileSync(path, outcomes!, 'base64');
    // The other paths among the options are those of another machine.
    const options = { annotations: job.options?.annotations, outcomes: path };
    for await (const event of localLaunch(root)({ ...job, options }, (text) => process.stderr.write(text))) {
      process.stdout.write(`${MARK}${JSON.stringify(event)}\n`);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
    process.stdin.destroy();
  }
}
