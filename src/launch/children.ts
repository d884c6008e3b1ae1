import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import { errorMessage } from '../messages/error.js';
import { warn } from '../output/sinks.js';
import type { ExitStatus } from '../result/result.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** What a shell answers for a command that it cannot start. */
const NOT_STARTED = 127;

const children = new Set<ChildProcess>();
let stoppedBy: NodeJS.Signals | undefined;

/** The signal that has asked this process to stop, if one has. */
export function interruption(): NodeJS.Signals | undefined {
  return stoppedBy;
}

/** Passes the signal to every running child, and to any that starts from now on. */
export function stopChildren(signal: NodeJS.Signals): void {
  stoppedBy ??= signal;
  for (const child of children) {
    child.stdin?.end();
    child.kill(signal);
  }
}

/** Waits for a child's exit. Meanwhile signals go to the child, so that we outlive it and can say how the run ended. */
export function supervise(child: ChildProcess): Promise<ExitStatus> {
  if (children.size === 0) for (const signal of SIGNALS) process.on(signal, stopChildren);
  children.add(child);
  if (stoppedBy) stopChildren(stoppedBy);
  return new Promise<ExitStatus>((settle) => {
    child.on('exit', (status, signal) => settle({ status, signal }));
    child.on('error', (error) => {
      warn(errorMessage(error));
      if (child.pid === undefined) settle({ status: NOT_STARTED });
    });
  }).finally(() => {
    children.delete(child);
    if (children.size === 0) for (const signal of SIGNALS) process.off(signal, stopChildren);
  });
}

/** Lets the last of an ended child's output arrive. A process that it left behind may hold the pipes for ever. */
export async function drain(child: ChildProcess): Promise<void> {
  const open = [child.stdout, child.stderr].filter((pipe) => pipe && !pipe.closed);
  const timer = setTimeout(() => open.forEach((pipe) => pipe!.destroy()), 2000);
  await Promise.all(open.map((pipe) => new Promise((settle) => pipe!.on('close', settle))));
  clearTimeout(timer);
}

/** As a shell gives it. */
export function exitCodeOf({ status, signal }: ExitStatus): number {
  return status ?? 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
}
