import { type ChildProcess, spawnSync, type StdioOptions } from 'node:child_process';
import { constants } from 'node:os';
import { messages } from '../../messages/catalogue.js';
import { errorMessage } from '../../messages/error.js';
import { warn } from '../../report/sinks.js';
import type { ExitStatus } from '../../result/result.js';
import type { Output } from '../job.js';

type Stop = (signal: NodeJS.Signals) => void;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** What a shell answers for a command that it cannot start. */
const NOT_STARTED = 127;
/** How long a process has to end by itself, once it has been asked to. */
export const GRACE_MS = 3000;

const children = new Set<Stop>();
let receivedSignal: NodeJS.Signals | undefined;

/** The signal that has asked this process to stop, if one has. */
export function interruption(): NodeJS.Signals | undefined {
  return receivedSignal;
}

/** Passes the signal to every running child, and to any that starts from now on. */
export function stopChildren(signal: NodeJS.Signals): void {
  receivedSignal ??= signal;
  for (const stop of children) stop(signal);
}

/** Until a process has exited, signals go to `stop`, so that we outlive it and can say how the run ended. */
export function superviseUntil(stop: Stop, exited: Promise<ExitStatus>): Promise<ExitStatus> {
  if (children.size === 0) for (const signal of SIGNALS) process.on(signal, stopChildren);
  children.add(stop);
  if (receivedSignal) stop(receivedSignal);
  return exited.finally(() => {
    children.delete(stop);
    if (children.size === 0) for (const signal of SIGNALS) process.off(signal, stopChildren);
  });
}

export function supervise(child: ChildProcess): Promise<ExitStatus> {
  const stop: Stop = (signal) => {
    child.stdin?.end();
    child.kill(signal);
  };
  const exited = new Promise<ExitStatus>((settle) => {
    child.on('exit', (status, signal) => settle({ status, signal }));
    child.on('error', (error) => {
      warn(errorMessage(error));
      if (child.pid === undefined) settle({ status: NOT_STARTED });
    });
  });
  return superviseUntil(stop, exited);
}

/** Signals a child that leads a process group, and so its workers too. False if they have all ended. */
export function killGroup(child: ChildProcess, signal?: NodeJS.Signals | number): boolean {
  // Windows has no groups, and may have given the id of a process that has ended to another.
  if (process.platform === 'win32')
    return child.exitCode === null && spawnSync('taskkill', ['/T', '/F', '/PID', `${child.pid}`]).status === 0;
  try {
    return process.kill(-child.pid!, signal);
  } catch {
    return false;
  }
}

/** For a child that leads a process group: signals reach its workers too, and all are killed when the time is up. */
export function limitTime(child: ChildProcess, milliseconds: number): void {
  const killAfter = (delay: number): void => {
    const timer = setTimeout(() => killGroup(child, 'SIGKILL'), delay).unref();
    child.on('exit', () => clearTimeout(timer));
  };
  killAfter(milliseconds);
  // A test in an endless loop heeds no other signal.
  child.kill = (signal) => (killAfter(GRACE_MS), killGroup(child, signal));
}

/** Lets the last of an ended child's output arrive. A process that it left behind may hold the pipes for ever. */
export async function drain(child: ChildProcess): Promise<void> {
  const open = [child.stdout, child.stderr].filter((pipe) => pipe && !pipe.closed);
  const timer = setTimeout(() => open.forEach((pipe) => pipe!.destroy()), 2000);
  await Promise.all(open.map((pipe) => new Promise((settle) => pipe!.on('close', settle))));
  clearTimeout(timer);
}

export function stdioFor(output: Output): StdioOptions {
  if (typeof output === 'function') return ['ignore', 'pipe', 'pipe'];
  return ['inherit', output === 'inherit' ? 'inherit' : 2, 'inherit'];
}

/** Waits for a child that was started with `stdioFor(output)`, and for all that it has printed. */
export function runChild(child: ChildProcess, output: Output): Promise<ExitStatus> {
  if (typeof output === 'function')
    for (const pipe of [child.stdout, child.stderr]) pipe?.setEncoding('utf8').on('data', output);
  return supervise(child).finally(() => drain(child));
}

/** As a shell gives it. */
export function exitCodeOf({ status, signal }: ExitStatus): number {
  return status ?? 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
}

/** How a process ended, as words. */
export function endingOf({ status, signal }: ExitStatus): string {
  return status === null ? messages.endedBySignal({ signal: signal ?? '?' }) : messages.endedWithCode({ code: status });
}
