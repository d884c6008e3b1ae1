import { readFileSync, writeFileSync } from 'node:fs';

/** Names a JSON file that holds a `Handoff`. */
export const HANDOFF_VARIABLE = '__QMEXPECT_HANDOFF';

/**
 * What `qmexpect run` asks of the gate inside the runner that it starts. The gate then only excuses and
 * records; the command prints, writes the streams, and gives the verdict.
 */
export interface Handoff {
  /** Where the gate writes its results, as they arrive. */
  readonly results: string;
  /** Where the gate writes a `Greeting`, before any result. */
  readonly greeting: string;
  /** Run exactly these tests. */
  readonly tests?: readonly string[];
  /** Show regressions to the runner as skipped too, so that its exit code tells only of its other reasons. */
  readonly provisional?: boolean;
}

/** What only the runner's config knows. */
export interface Greeting {
  readonly root: string;
  /** The options that the config gives the reporter. */
  readonly options: unknown;
  /** Whether the runner prints a report of its own. */
  readonly beside: boolean;
}

/** Takes the handoff out of the environment, so that a runner which a test starts does not obey it too. */
export function takeHandoff(): Handoff | undefined {
  const path = process.env[HANDOFF_VARIABLE];
  delete process.env[HANDOFF_VARIABLE];
  return path ? (JSON.parse(readFileSync(path, 'utf8')) as Handoff) : undefined;
}

export function greet(handoff: Handoff, greeting: Greeting): void {
  writeFileSync(handoff.greeting, JSON.stringify(greeting));
}
