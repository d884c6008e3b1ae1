import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { crashAdvice } from '../gate/advice.js';
import { CONTEXT_VARIABLE, type Greeting } from '../gate/handoff.js';
import { stillRunning } from '../gate/marks.js';
import { unsupported } from '../gate/versions.js';
import { DIST } from '../project/dist.js';
import { fileOf } from '../result/id.js';
import type { ExitStatus } from '../result/result.js';
import { EXPECTATIONS_FILE } from '../store/load-expectations.js';
import { interruption, limitTime, runChild, stdioFor } from './children.js';
import { type Invocation, type Job, type JobEvent, type Notes, type Output, SCRATCH_NAMES } from './job.js';
import { Tail } from './tail.js';

/** As often as the gate flushes its results. An exit is noticed at once. */
const POLL_MS = 100;

/** Starts Node with these arguments and variables, and waits for its exit. */
export type Start = (args: readonly string[], env: NodeJS.ProcessEnv) => Promise<ExitStatus>;

export function startChild({ node, cwd }: Invocation, output: Output, timeLimit?: number): Start {
  return (args, env) => {
    const detached = timeLimit !== undefined && process.platform !== 'win32';
    const child = spawn(node, args, { cwd, env, stdio: stdioFor(output), detached });
    if (timeLimit !== undefined) limitTime(child, timeLimit);
    return runChild(child, output);
  };
}

/** Starts the runner's launcher, and tells what it and its gate write. `job.args` are all of the runner's arguments. */
export async function* followJob(
  { context, ...job }: Job,
  { runner, execArgv, env }: Invocation,
  start: Start,
): AsyncIterable<JobEvent> {
  const version = unsupported(runner.bin);
  if (version?.older) {
    yield* [{ problem: version.message }, { exit: { status: 2 } }];
    return;
  }
  const scratch = mkdtempSync(join(tmpdir(), 'qmexpect-run-'));
  const pathOf = (name: keyof typeof SCRATCH_NAMES): string => join(scratch, SCRATCH_NAMES[name]);
  const read = (name: keyof typeof SCRATCH_NAMES): unknown => JSON.parse(readFileSync(pathOf(name), 'utf8'));
  const tail = new Tail(pathOf('results'));
  try {
    writeFileSync(pathOf('job'), JSON.stringify(job));
    const args = [...execArgv, join(DIST, 'esm', `${runner.name}-launch.js`), scratch, runner.bin];
    let exit: ExitStatus | undefined;
    const exited = start(args, { ...env, [CONTEXT_VARIABLE]: JSON.stringify(context) }).then(
      (status) => (exit = status),
    );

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
    if (greeted && existsSync(pathOf('notes'))) yield { notes: read('notes') as Notes };
    if (version && !greeted) yield { problem: version.message };
    // A runner that is killed cannot say which test it was running.
    if (exit?.signal && !interruption() && existsSync(pathOf('marks'))) {
      const running = stillRunning(readFileSync(pathOf('marks'), 'utf8'));
      const list = basename(job.options?.outcomes ?? EXPECTATIONS_FILE);
      if (running[0]) yield { problem: crashAdvice(fileOf(running[0]), running, list) };
    }
    yield { exit: await exited };
  } finally {
    tail.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
