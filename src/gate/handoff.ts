import { readFileSync, writeFileSync } from 'node:fs';
import { messages } from '../messages/catalogue.js';
import { warn } from '../output/sinks.js';
import type { AllOptions } from '../project/options.js';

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
  /** What the command's flags and variables say. They are stronger than the config. */
  readonly options?: Partial<AllOptions>;
  /** Run exactly these tests. */
  readonly tests?: readonly string[] | undefined;
  /** Show regressions to the runner as skipped too, so that its exit code tells only of its other reasons. */
  readonly provisional?: boolean | undefined;
  /** The name that `target=` conditions are checked against, if not `local`. */
  readonly target?: string | undefined;
}

/** What only the runner's config knows. */
export interface Greeting {
  readonly root: string;
  /** The options that the config gives the reporter. */
  readonly options: unknown;
  /** Whether the runner prints a report of its own. */
  readonly beside: boolean;
  /** Whether the runner writes data to standard output. */
  readonly stdoutTaken: boolean;
}

/** Whether `qmexpect run` has started this runner, and its gate has yet to open. */
export function isHandedOff(): boolean {
  return Boolean(process.env[HANDOFF_VARIABLE]);
}

/** Takes the handoff out of the environment, so that a runner which a test starts does not obey it too. */
export function takeHandoff(): Handoff | undefined {
  const path = process.env[HANDOFF_VARIABLE];
  delete process.env[HANDOFF_VARIABLE];
  return path ? (JSON.parse(readFileSync(path, 'utf8')) as Handoff) : undefined;
}

export function greet(handoff: Handoff, greeting: Greeting): void {
  const { messages: overrides } = (greeting.options ?? {}) as { messages?: object };
  if (Object.values(overrides ?? {}).some((override) => typeof override === 'function'))
    warn(messages.functionsStayBehind());
  writeFileSync(handoff.greeting, JSON.stringify(greeting));
}
