import { factsOf } from '../expectations/conditions.js';
import { utcDay } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { parseEntries } from '../expectations/parse.js';
import { mayMatchBelow } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { fileOf, splitProject } from '../result/id.js';
import type { Annotations } from '../result/result.js';
import type { Plan } from './plan.js';

export interface Planning {
  /** Absent if they could not be read. */
  readonly expectations: Expectations | undefined;
  readonly annotations: Annotations;
  readonly target: string;
  readonly updating: boolean;
  /** The tests that were asked for, if not all. */
  readonly tests: readonly string[] | undefined;
}

/** Returns a function that gives what the worker must know of a file's tests; nothing if they all just run. */
export function planner({
  expectations,
  annotations,
  target,
  updating,
  tests,
}: Planning): (file: string) => Plan | undefined {
  const chosen = tests && groupBy(tests, fileOf);
  return (file) => {
    const [, path] = splitProject(file);
    const listed = expectations?.skipsIn(path) || updating;
    if (!listed && !chosen) return undefined;
    const within = (entries: Plan['entries'] = []): Plan['entries'] =>
      entries.filter(({ id }) => mayMatchBelow(id, path));
    return {
      file,
      kind: expectations?.kind ?? 'entries',
      updating,
      // Where the list could not be read, any test may be on it, and so all keep their snapshots.
      entries: listed ? within(expectations?.entries ?? parseEntries('FAIL *', '')) : [],
      baseline: updating ? within(expectations?.baseline?.entries) : [],
      facts: [...factsOf(annotations)],
      target,
      today: utcDay(),
      only: chosen && (chosen.get(file) ?? []),
    };
  };
}
