import { spawn } from 'node:child_process';
import { resolve } from 'node:path';

export const ALL_RUNNERS = ['vitest3', 'vitest4', 'vitest5', 'jest29', 'jest30'];

/** The oldest that we support, and the newest. */
export const PLAYWRIGHTS = ['playwright62', 'playwright66'];

/** Vitest 5 needs a newer Node than the oldest that we support. Another test that uses it is tagged `more`. */
export const NODE_22 = resolve('test/runners/vitest5/node_modules/node/bin/node');
const KEPT_VARIABLES = ['PATH', 'HOME', 'TMPDIR', 'TEMP', 'TMP', 'SystemRoot'];

/** Fewer page faults and fewer threads, both dear in a virtual machine, take a tenth off a runner's start. */
const THRIFT = {
  GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1:glibc.malloc.arena_max=1:glibc.malloc.top_pad=16777216',
  UV_THREADPOOL_SIZE: '1',
};

/** `env`, and none of the variables that CI, this suite's runner or qmexpect would set. */
export function cleanEnv(env) {
  const kept = Object.fromEntries(KEPT_VARIABLES.map((name) => [name, process.env[name]]));
  return { ...kept, ...THRIFT, NO_COLOR: '1', ...env };
}

function endGroup(pid) {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // Nothing was left.
  }
}

export function start(command, args, { cwd, env = {}, ...options } = {}) {
  const child = spawn(command, args, { cwd, env: cleanEnv(env), ...options });
  // Vitest 3 leaves a worker spinning when another is killed. `detached` gives them a group, which is ended here.
  if (options.detached) child.on('exit', () => endGroup(child.pid));
  const seen = { stdout: '', stderr: '', output: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
      seen.output += text;
    });
  }
  const done = new Promise((settle, fail) => {
    child.on('error', fail).on('close', (code, signal) => settle({ code, signal, ...seen }));
  });
  /** Resolves once the output so far holds `text`, `times` times over. */
  const printed = (text, times = 1) =>
    new Promise((settle, fail) => {
      const check = () => seen.output.split(text).length > times && settle(seen.output);
      child.stdout.on('data', check);
      child.stderr.on('data', check);
      done.then(() => fail(new Error(`Ended without printing "${text}":\n${seen.output}`)), fail);
      check();
    });
  return Object.assign(done, { child, printed });
}
