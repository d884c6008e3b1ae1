import type { Entry } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { splitProject } from '../result/id.js';

/** Which tests of one file may run. It is plain data, since it travels to the runner's worker. */
export interface Plan {
  /** The file's id. */
  readonly file: string;
  /** The entries that may name its tests, when one of them says SKIP. */
  readonly entries: readonly Entry[];
  readonly facts: readonly (readonly [string, string])[];
  readonly target: string;
  readonly today: string;
  /** If given, no other test runs. */
  readonly only?: readonly string[] | undefined;
}

/** Returns a function that says whether the test of an id must not run. */
export function skipperFor({ entries, facts, target, today, only }: Plan): (id: string) => boolean {
  const expectations = new EntrySet(entries);
  const chosen = only && new Set(only);
  const known = new Map(facts);
  return (id) => {
    if (chosen && !chosen.has(id)) return true;
    const [project, rest] = splitProject(id);
    return expectations.lookup(rest, { facts: known, project, target, today }).outcomes.includes('SKIP');
  };
}
