type Listener = (code: number) => void;

/** Shared, since a config may load the ES module build where the runner loads the CommonJS one. */
const WATCH = Symbol.for('qmexpect.exit');
const shared = globalThis as { [WATCH]?: { listener: Listener | undefined } };

/** Calls `listener` when the process exits, with its exit code so far. It replaces the listener of an earlier run. */
export function watchExit(listener: Listener | undefined): void {
  if (!shared[WATCH]) {
    // First, since a listener of Vitest 3 ends the process before later ones are called.
    process.prependListener('exit', (code) => shared[WATCH]!.listener?.(code || Number(process.exitCode ?? 0)));
  }
  shared[WATCH] = { listener };
}

export function isExitWatched(): boolean {
  return shared[WATCH] !== undefined;
}

/** The only way in which qmexpect touches a runner's exit code. */
export function raiseExitCode(): void {
  if (!process.exitCode) process.exitCode = 1;
}
