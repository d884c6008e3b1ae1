/** Where a command prints. */

export interface Printer {
  readonly isTTY?: boolean | undefined;
  readonly columns?: number | undefined;
  write(text: string): unknown;
}

export interface Io {
  readonly stdout: Printer;
  readonly stderr: Printer;
}

/** The process's own streams, unless `main` was given others. A runner that a command starts has its own. */
export let io: Io = process;

export function printTo(given: Io): void {
  io = given;
}
