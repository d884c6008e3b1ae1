import { fork } from 'node:child_process';
import { cleanEnv, start } from './start.js';

/** What the host writes to both streams after a command, before its exit code. */
export const END = '\0ended with ';
export const NEEDS_PROCESS = 97;

/** These end by a signal, or leave work for the end of the process. */
const NEEDS_OWN = ['gui', 'target', '-T', '--targets'];
const ENDED = new RegExp(`${END}(\\d+)\n`);

// Test files share a worker but not its modules.
const idle = (globalThis.idleHosts ??= []);

function newHost() {
  const execArgv = ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'];
  return fork(new URL('warm-host.js', import.meta.url), { execArgv, env: cleanEnv(), silent: true });
}

/** Resolves to nothing if the command needs a process of its own after all. */
function inHost(job) {
  const host = idle.pop() ?? newHost();
  const seen = { stdout: '', stderr: '', output: '' };
  return new Promise((settle) => {
    const end = (code, signal) => {
      for (const name of Object.keys(seen)) seen[name] = seen[name].replace(new RegExp(ENDED, 'g'), '');
      settle(code === NEEDS_PROCESS ? undefined : { code, signal, ...seen });
    };
    host.once('close', end);
    for (const name of ['stdout', 'stderr']) {
      host[name].setEncoding('utf8').on('data', (text) => {
        seen[name] += text;
        seen.output += text;
        if (!ENDED.test(seen.stdout) || !ENDED.test(seen.stderr)) return;
        for (const stream of [host.stdout, host.stderr]) stream.removeAllListeners('data');
        idle.push(host.off('close', end));
        end(Number(ENDED.exec(seen.stdout)[1]), null);
      });
    }
    host.send(job);
  });
}

/**
 * Like `start` for the qmexpect command. Most of its own time goes to starting Node, so it goes to a process that is
 * already up. A runner that it starts is a new process, as ever. Asking at once for `child` gets one for the command too.
 */
export function startCommand(cliPath, args, { cwd, env = {}, ...options }) {
  let own;
  const alone = () => (own ??= start(process.execPath, [cliPath, ...args], { cwd, env, ...options }));
  const readAtStart = Object.keys(env).some((name) => /^(?:NODE_|LANG|LC_|TZ)/.test(name));
  if (args.some((arg) => NEEDS_OWN.includes(arg)) || readAtStart || Object.keys(options).length > 0) return alone();

  const done = Promise.resolve().then(async () => {
    if (own) return own;
    delete done.child;
    delete done.printed;
    return (await inHost({ cliPath, args, cwd, env: cleanEnv(env) })) ?? alone();
  });
  const atOnce = (name) => ({ configurable: true, get: () => alone()[name] });
  return Object.defineProperties(done, { child: atOnce('child'), printed: atOnce('printed') });
}
