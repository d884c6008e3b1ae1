import { factsOf } from '../../expectations/conditions.js';
import { type Entry, utcDay } from '../../expectations/entry.js';
import { EntrySet, type Expectations } from '../../expectations/expectations.js';
import { parseEntries } from '../../expectations/parse.js';
import { mayMatchBelow } from '../../expectations/pattern.js';
import { groupBy } from '../../result/group.js';
import { fileOf, splitProject } from '../../result/id.js';
import type { Annotations, ResultData } from '../../result/result.js';
import { labelSelection } from '../../result/selection.js';

export interface Planning {
  /** Absent if they could not be read. */
  readonly expectations: Expectations | undefined;
  readonly annotations: Annotations;
  readonly target: string;
  readonly updating: boolean;
  /** The tests that were asked for, if not all. */
  readonly tests: readonly string[] | undefined;
  /** The same as labels, which may also stand for suites, files and folders. */
  readonly labels: readonly string[] | undefined;
  readonly unskip: readonly string[] | undefined;
}

/** Returns a function that gives what the worker must know of a file's tests; nothing if they all just run. */
export function planner({
  expectations,
  annotations,
  target,
  updating,
  tests,
  labels,
  unskip,
}: Planning): (file: string) => Plan | undefined {
  const chosen = tests && groupBy(tests, fileOf);
  return (file) => {
    const [, path] = splitProject(file);
    const listed = expectations?.skipsIn(path) || updating;
    if (!listed && !chosen && !labels) return undefined;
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
      unskip,
      only: chosen && (chosen.get(file) ?? []),
      labels,
    };
  };
}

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
  /** The labels in which SKIP entries keep no test from running. */
  readonly unskip?: readonly string[] | undefined;
  /** If given, no test outside them runs. */
  readonly labels?: readonly string[] | undefined;
}

/** The snapshot of a listed failure holds the right value, which an update would replace with the wrong one. */
export type Treatment = 'skip' | 'keep snapshots' | undefined;

/** Returns a function that says what to do with the test of an id. */
export function treatmentFor(plan: Plan): (id: string) => Treatment {
  const { entries, kind, facts, target, today, updating, only } = plan;
  const baseline = new EntrySet(plan.baseline, { kind: 'run' });
  const expectations = new EntrySet(entries, { kind });
  const chosen = only && new Set(only);
  const named = plan.labels && labelSelection(plan.labels);
  const unskipped = labelSelection(plan.unskip ?? []);
  const known = new Map(facts);
  return (id) => {
    if (chosen?.has(id) === false || named?.has(id) === false) return 'skip';
    const [project, rest] = splitProject(id);
    const circumstances = { facts: known, project, target, today };
    const { outcomes, expired } = expectations.lookup(rest, circumstances);
    if (outcomes.includes('SKIP')) return !unskipped.has(id) ? 'skip' : updating ? 'keep snapshots' : undefined;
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

/** Returns a function that says whether a result is of a test in the labels, or of a hook or a load in one of their files. */
export function resultsWithin(labels: readonly string[]): (result: Pick<ResultData, 'kind' | 'id'>) => boolean {
  const [tests, files] = [labelSelection(labels), labelSelection(labels.map(fileOf))];
  return ({ kind, id }) => (kind === 'test' ? tests : files).has(id);
}
