/**
 * Both ends of the way to a target. Jobs go in on standard input, so no shell sees a test's title or a context
 * value, and the input stays open: its end tells the target that nobody is listening any more.
 */
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { formatEntry } from '../../expectations/format.js';
import { holdsEntries } from '../../formats/read.js';
import { readBytes } from '../../formats/text-file.js';
import { eventLine } from '../gate/command-request.js';
import { VERSION } from '../gate/header.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { inputFile } from '../../project/root.js';
import { EXPECTATIONS_FILE, Lists } from '../../project/lists.js';
import { Part } from '../command/part.js';
import type { Job, ScriptEnd, StartJob } from '../job.js';
import { talk } from '../process/channel.js';
import { drain, endingOf, stopChildren, supervise } from '../process/children.js';
import { Host, localHost } from '../process/host.js';
import type { Target } from './target.js';

/** `outcomes` are the named expectations, in base64, since the target may not have that file. */
type Request =
  { readonly version: string; readonly job: Job; readonly outcomes?: string } | { readonly finish: number };
type Reply = { readonly lines: readonly string[] } | { readonly done: true } | ScriptEnd;

function namedExpectations(root: string, path: string = ''): string | undefined {
  if (!path || path === join(root, EXPECTATIONS_FILE)) return undefined;
  const entries = holdsEntries(inputFile(path)) && new Lists(root, path).expectations.entries;
  return (entries ? Buffer.from(entries.map(formatEntry).join('\n')) : readBytes(inputFile(path))).toString('base64');
}

/** Runs jobs through a command that ends in `qmexpect target`. `say` takes all that it prints. */
function remoteHost([program, ...args]: readonly string[], root: string, say: (text: string) => void): Host {
  const child = spawn(program!, args, { cwd: root });
  const queue = new PassThrough({ objectMode: true });
  const replies = queue[Symbol.asyncIterator]() as AsyncIterator<Reply, undefined>;
  const send = talk<Reply, Request>(
    child.stdout,
    child.stdin,
    (reply) => queue.write(reply),
    (line) => say(`${line}\n`),
  );
  child.stderr.setEncoding('utf8').on('data', say);
  const exited = supervise(child).finally(() => drain(child).then(() => queue.end()));
  let lost = false;
  const startJob: StartJob = async function* (job) {
    send({ version: VERSION, job, outcomes: namedExpectations(root, job.options?.outcomes) });
    for (let reply; (reply = (await replies.next()).value); yield reply.lines) if (!('lines' in reply)) return;
    lost = true;
    // Without the runner's own exit nothing is proved, even if the launcher is content.
    const exit = await exited;
    yield [eventLine({ exit: exit.status === 0 ? { status: 1 } : exit })];
  };
  const finish = async (code: number): Promise<ScriptEnd> => {
    send({ finish: code });
    const { value: reply } = await replies.next();
    child.stdin.end();
    const exit = await exited;
    if (reply && 'problems' in reply && exit.status === 0) return reply;
    return { exit, problems: lost ? [] : [messages.targetDied({ ending: endingOf(exit) })] };
  };
  return new Host(startJob, { finish });
}

/** Writes whole lines to standard error, each under the target's name. */
function labelled(name: string): (text: string) => void {
  let rest = '';
  const write = (lines: readonly string[]): void =>
    void process.stderr.write(lines.map((line) => `[${name}] ${line}\n`).join(''));
  process.on('exit', () => rest && write([rest]));
  return (text) => {
    const lines = (rest + text).split('\n');
    rest = lines.pop()!;
    write(lines);
  };
}

/** Starts one of the runner's own shards on each target. */
export function startOnTargets(targets: readonly Target[], job: Job, root: string): Promise<Part[]> {
  const parts = targets.map(async ({ name, processes, command }, index) => {
    const shard = { index: index + 1, count: targets.length };
    const say = labelled(name);
    const host = command ? remoteHost(command, root, say) : await localHost(root, job.script, say);
    return new Part(host, { ...job, shard, target: name, concurrency: processes }, say);
  });
  return Promise.all(parts);
}

/** The target's end: runs the jobs on standard input, and tells of them on standard output. */
export async function serveTarget(root: string): Promise<void> {
  const requests = new PassThrough({ objectMode: true });
  const send = talk<Request, Reply>(process.stdin, process.stdout, (request) => requests.write(request));
  process.stdin.on('end', () => (stopChildren('SIGTERM'), requests.end()));
  const say = (text: string): void => void process.stderr.write(text);
  const folder = mkdtempSync(join(tmpdir(), 'qmexpect-target-'));
  let host: Host | undefined;
  try {
    for await (const request of requests as AsyncIterable<Request>) {
      if ('finish' in request) return host && send(await host.finish(request.finish));
      const { version, job, outcomes } = request;
      if (version !== VERSION) throw new InputError(messages.targetVersion({ here: VERSION, there: version }));
      const path = outcomes === undefined ? undefined : join(folder, 'outcomes');
      if (path) writeFileSync(path, outcomes!, 'base64');
      // The other paths among the options are those of another machine.
      const options = { annotations: job.options?.annotations, outcomes: path };
      host ??= await localHost(root, job.script, say);
      for await (const lines of host.start({ ...job, options }, say).lines) if (lines.length > 0) send({ lines });
      send({ done: true });
    }
    if (!host) throw new InputError(messages.targetNoInput());
  } finally {
    await host?.finish(1);
    rmSync(folder, { recursive: true, force: true });
    process.stdin.destroy();
  }
}
