let watcher: ((code: number) => void) | undefined;
let listening = false;

/** Calls `listener` when the process exits, with its exit code so far. It replaces the listener of an earlier run. */
export function watchExit(listener: typeof watcher): void {
  watcher = listener;
  if (listening) return;
  listening = true;
  // First, since a listener of Vitest 3 ends the process before later ones are called.
  process.prependListener('exit', (code) => watcher?.(code || Number(process.exitCode ?? 0)));
}

/** The only way in which qmexpect touches a runner's exit code. */
export function raiseExitCode(): void {
  if (!process.exitCode) process.exitCode = 1;
}
