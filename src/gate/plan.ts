import type { Entry } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { splitProject } from '../result/id.js';

/** What a worker must know of one file's tests. It is plain data, since it has to travel there. */
export interface Plan {
  /** The file's id. */
  readonly file: string;
  /** The entries that may name its tests, when one of them says SKIP or snapshots are being updated. */
  readonly entries: readonly Entry[];
  /** The failures in the baseline that may be its tests, when snapshots are being updated. */
  readonly baseline: readonly Entry[];
  readonly kind: Expectations['kind'];
  readonly facts: readonly (readonly [string, string])[];
  readonly target: string;
  readonly today: string;
  /** Whether the runner was told to update snapshots. */
  readonly updating: boolean;
  /** If given, no other test runs. */
  readonly only?: readonly string[] | undefined;
}

/** The snapshot of a listed failure holds the right value, which an update would replace with the wrong one. */
export type Treatment = 'skip' | 'keep snapshots' | undefined;

/** Returns a function that says what to do with the test of an id. */
export function treatmentFor(plan: Plan): (id: string) => Treatment {
  const { entries, kind, facts, target, today, updating, only } = plan;
  const baseline = new EntrySet(plan.baseline, { kind: 'run' });
  const expectations = new EntrySet(entries, { kind });
  const chosen = only && new Set(only);
  const known = new Map(facts);
  return (id) => {
    if (chosen && !chosen.has(id)) return 'skip';
    const [project, rest] = splitProject(id);
    const circumstances = { facts: known, project, target, today };
    const { outcomes, expired } = expectations.lookup(rest, circumstances);
    if (outcomes.includes('SKIP')) return 'skip';
    const fails = (outcome: string): boolean => outcome === 'FAIL' || outcome === 'ERROR';
    const allowed = [
      outcomes,
      baseline.lookup(rest, circumstances).outcomes,
      ...expired.map((entry) => entry.outcomes),
    ];
    const listed = updating && (allowed.flat().some(fails) || expired.some((entry) => entry.outcomes.includes('SKIP')));
    return listed ? 'keep snapshots' : undefined;
  };
}
