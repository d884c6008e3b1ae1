import { spawn, type StdioOptions } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { variableName } from '../fields/sources.js';
import { type Greeting, type Handoff, HANDOFF_VARIABLE } from '../gate/handoff.js';
import { DIST } from '../project/dist.js';
import { optionFields } from '../project/options.js';
import type { ExitStatus } from '../result/result.js';
import { drain, supervise } from './children.js';
import { findRunner } from './find-runner.js';
import { FILES_NAME, type Job, type JobEvent, type Launch, type Output } from './job.js';
import { Tail } from './tail.js';

const POLL_MS = 40;

function stdioFor(output: Output): StdioOptions {
  if (typeof output === 'function') return ['ignore', 'pipe', 'pipe'];
  return ['inherit', output === 'inherit' ? 'inherit' : 2, 'inherit'];
}

function writeJson(path: string, value: unknown): string {
  writeFileSync(path, JSON.stringify(value));
  return path;
}

async function* runIn(
  scratch: string,
  root: string,
  { context, ...job }: Job,
  output: Output,
): AsyncIterable<JobEvent> {
  const runner = findRunner(root, job.runner);
  const { tests, provisional, target } = job;
  const handoff: Handoff = {
    results: join(scratch, 'results.jsonl'),
    greeting: join(scratch, 'greeting.json'),
    tests,
    provisional,
    target,
  };
  const env = {
    ...process.env,
    [HANDOFF_VARIABLE]: writeJson(join(scratch, 'handoff.json'), handoff),
    [variableName('outcomes')]: job.outcomes ?? '',
    [variableName('annotations')]: optionFields.annotations.toText(job.annotations),
    __QMEXPECT_CONTEXT: JSON.stringify(context),
  };
  const launcher = join(DIST, 'esm', `${runner.name}-launch.js`);
  const args = [...process.execArgv, launcher, writeJson(join(scratch, 'job.json'), job), runner.manifest];
  const child = spawn(process.execPath, args, { cwd: root, env, stdio: stdioFor(output) });
  if (typeof output === 'function')
    for (const pipe of [child.stdout, child.stderr]) pipe?.setEncoding('utf8').on('data', output);

  let exit: ExitStatus | undefined;
  const exited = supervise(child).then((status) => (exit = status));
  const tail = new Tail(handoff.results);
  let greeted = false;
  for (let last = false; !last;) {
    await Promise.race([exited, sleep(POLL_MS)]);
    last = exit !== undefined;
    for (const line of tail.lines(last)) {
      if (!greeted) yield { greeting: JSON.parse(readFileSync(handoff.greeting, 'utf8')) as Greeting };
      greeted = true;
      yield { line };
    }
  }
  await drain(child);
  const files = join(scratch, FILES_NAME);
  if (greeted && existsSync(files)) yield { files: JSON.parse(readFileSync(files, 'utf8')) as string[] };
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
