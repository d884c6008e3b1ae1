import { spawn, type StdioOptions } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CONTEXT_VARIABLE, type Greeting } from '../gate/handoff.js';
import { DIST } from '../project/dist.js';
import type { ExitStatus } from '../result/result.js';
import { drain, supervise } from './children.js';
import { findRunner } from './find-runner.js';
import { type Job, type JobEvent, type Launch, type Notes, type Output, SCRATCH_NAMES } from './job.js';
import { Tail } from './tail.js';

const POLL_MS = 40;

function stdioFor(output: Output): StdioOptions {
  if (typeof output === 'function') return ['ignore', 'pipe', 'pipe'];
  return ['inherit', output === 'inherit' ? 'inherit' : 2, 'inherit'];
}

async function* runIn(
  scratch: string,
  root: string,
  { context, ...job }: Job,
  output: Output,
): AsyncIterable<JobEvent> {
  const pathOf = (name: keyof typeof SCRATCH_NAMES): string => join(scratch, SCRATCH_NAMES[name]);
  const read = (name: keyof typeof SCRATCH_NAMES): unknown => JSON.parse(readFileSync(pathOf(name), 'utf8'));
  const runner = findRunner(root, job.runner);
  const env = { ...process.env, [CONTEXT_VARIABLE]: JSON.stringify(context) };
  writeFileSync(
    pathOf('job'),
    JSON.stringify({ ...job, args: runner.name === 'vitest' ? ['run', ...job.args] : job.args }),
  );
  const args = [...process.execArgv, join(DIST, 'esm', `${runner.name}-launch.js`), scratch, runner.bin];
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: stdioFor(output) });
  if (typeof output === 'function')
    for (const pipe of [child.stdout, child.stderr]) pipe?.setEncoding('utf8').on('data', output);

  let exit: ExitStatus | undefined;
  const exited = supervise(child).then((status) => (exit = status));
  const tail = new Tail(pathOf('results'));
  let greeted = false;
  for (let last = false; !last;) {
    await Promise.race([exited, sleep(POLL_MS, undefined, { ref: false })]);
    last = exit !== undefined;
    const lines = tail.lines(last);
    if (lines.length === 0) continue;
    if (!greeted) yield { greeting: read('greeting') as Greeting };
    greeted = true;
    yield { lines };
  }
  await drain(child);
  if (greeted && existsSync(pathOf('notes'))) yield { notes: read('notes') as Notes };
  yield { exit: await exited };
}

/** Starts the project's runner on this machine, in the root. */
export function localLaunch(root: string): Launch {
  return async function* (job, output) {
    const scratch = mkdtempSync(join(tmpdir(), 'qmexpect-run-'));
    try {
      yield* runIn(scratch, root, job, output);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  };
}
