import { spawn } from 'node:child_process';
import {
  closeSync,
  existsSync,
  fstatSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { isJsonl } from '../../formats/jsonl.js';
import { EXPECTATIONS_FILE } from '../../project/lists.js';
import { DIST, findRoot } from '../../project/root.js';
import { fileOf } from '../../result/id.js';
import type { ExitStatus } from '../../result/result.js';
import { RUNNERS } from '../../runners/registry.js';
import { throughJsonReport } from '../advice/json-report.js';
import { crashAdvice } from '../gate/advice.js';
import { CONTEXT_VARIABLE, eventLine, JOB_FILES } from '../gate/command-request.js';
import { stillRunning } from '../gate/marks.js';
import { unsupported } from '../gate/runner-command.js';
import type { Job, Output, RunnerCommand } from '../job.js';
import { interruption, limitTime, runChild, stdioFor } from './children.js';

/** As often as the gate flushes its results. An exit is noticed at once. */
const POLL_MS = 100;

/** Starts Node with these arguments and variables, and waits for its exit. `folder` is that of the job. */
export type StartNode = (start: {
  folder: string;
  args: readonly string[];
  env: NodeJS.ProcessEnv;
}) => Promise<ExitStatus>;

export function startChild({ node, cwd }: RunnerCommand, output: Output, timeLimit?: number): StartNode {
  return ({ args, env }) => {
    const detached = timeLimit !== undefined && process.platform !== 'win32';
    const child = spawn(node, args, { cwd, env, stdio: stdioFor(output), detached });
    if (timeLimit !== undefined) limitTime(child, timeLimit);
    return runChild(child, output);
  };
}

/** The whole lines of a file from `offset` on, and the offset after them. */
function linesFrom(descriptor: number, offset: number): [lines: string[], next: number] {
  const bytes = Buffer.allocUnsafe(fstatSync(descriptor).size - offset);
  const end = bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset)).lastIndexOf('\n');
  return [end < 0 ? [] : bytes.toString('utf8', 0, end).split('\n'), offset + end + 1];
}

/** Waits until the file is longer than `size`, or the process has exited. */
async function growthOrExit(descriptor: number, size: number, exited: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const grown = new Promise<void>((settle) => {
    timer = setInterval(() => fstatSync(descriptor).size > size && settle(), POLL_MS).unref();
  });
  await Promise.race([exited, grown]).finally(() => clearInterval(timer));
}

/**
 * Starts the runner's launcher, and tells what it and its gate write. `job.args` are all of the runner's arguments.
 * Without a `command`, the runner is up already, and its gate takes the job.
 */
export async function* followJob(
  { context, ...job }: Job,
  command: RunnerCommand | undefined,
  start: StartNode,
): AsyncIterable<readonly string[]> {
  const version = unsupported(command?.runner.bin);
  if (command && version?.older) {
    yield [
      eventLine({
        problem: `${version.message}\n${throughJsonReport(command.runner.name, findRoot(command.cwd))}`,
        exit: { status: 2 },
      }),
    ];
    return;
  }
  const folder = mkdtempSync(join(tmpdir(), 'qmexpect-run-'));
  const events = openSync(join(folder, JOB_FILES.events), 'w+');
  try {
    writeFileSync(join(folder, JOB_FILES.job), JSON.stringify(job));
    const args = command
      ? [...command.execArgv, join(DIST, RUNNERS[command.runner.name].launcher), folder, command.runner.bin]
      : [];
    const env = { ...command?.env, [CONTEXT_VARIABLE]: JSON.stringify(context) };
    let exit: ExitStatus | undefined;
    const exited = start({ folder, args, env }).then((status) => (exit = status));
    let began = false;
    for (let last = false, offset = 0, lines; !last; yield lines) {
      await growthOrExit(events, offset, exited);
      last = exit !== undefined;
      [lines, offset] = linesFrom(events, offset);
      began ||= lines.some(isJsonl);
    }
    if (version && !began) yield [eventLine({ problem: version.message })];
    // A runner that is killed cannot say which test it was running.
    const marks = join(folder, JOB_FILES.marks);
    const running =
      exit?.signal && !interruption() && existsSync(marks) ? stillRunning(readFileSync(marks, 'utf8')) : [];
    const list = basename(job.options?.outcomes ?? EXPECTATIONS_FILE);
    yield [eventLine({ problem: running[0] && crashAdvice(fileOf(running[0]), running, list), exit })];
  } finally {
    closeSync(events);
    rmSync(folder, { recursive: true, force: true });
  }
}
