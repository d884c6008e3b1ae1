import { accountOf } from '../result/account.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { signaturesOf } from '../result/signature.js';
import { type Circumstances, circumstancesOf, factsOf, RUN_CONDITIONS } from './conditions.js';
import type { Entry } from './entry.js';
import { EntrySet, type Expectations } from './expectations.js';
import { pinned } from './overlap.js';

/** The run annotation that holds the path of a run's baseline, from the root. */
export const BASELINE = 'qmexpect.baseline';

// Shared, since there is an entry for every test.
const ALONE = { ERROR: ['ERROR'], FAIL: ['FAIL'], UNTESTED: ['UNTESTED'], PASS: ['PASS'] } as const;
const NONE = [] as const;

function entryFor(result: Result, file: string): Entry {
  const [project, id] = splitProject(listedId(result));
  const failed = isFailure(result.outcome);
  return {
    outcomes: ALONE[result.outcome],
    id,
    conditions: project ? [{ name: 'project', values: [project] }] : NONE,
    signatures: failed ? signaturesOf(result) : NONE,
    account: failed ? accountOf(result) : undefined,
    file,
  };
}

/** Earlier runs as expectations: each test is expected to do what it did then, in the same project. */
export function baselineOf(runs: readonly StoredRun[]): EntrySet {
  const entries: Entry[] = [];
  for (const run of runs) run.read((result) => void entries.push(entryFor(result, run.source)));
  return new EntrySet(entries, { kind: 'run' });
}

/** What failed in the runs. Where they are legs of a matrix, each failure counts only for its own leg. */
function failuresOf(runs: readonly StoredRun[]): EntrySet {
  const seen = new Map<string, Set<string | undefined>>(RUN_CONDITIONS.map((name) => [name, new Set()]));
  const failures: { entry: Entry; circumstances: Circumstances }[] = [];
  for (const run of runs) {
    const facts = factsOf(run.header.annotations);
    run.read((result) => {
      const circumstances = circumstancesOf(result, '', facts, '');
      for (const [name, values] of seen) values.add(circumstances.facts.get(name));
      if (isFailure(result.outcome) && !result.has(Result.INEXCUSABLE))
        failures.push({ entry: entryFor(result, run.source), circumstances });
    });
  }
  const varying = RUN_CONDITIONS.filter((name) => seen.get(name)!.size > 1);
  const entries = failures.map(({ entry, circumstances }) => ({
    ...entry,
    conditions: [...entry.conditions, ...pinned(varying, circumstances)],
  }));
  return new EntrySet(entries, { kind: 'run' });
}

/** The expectations, with the failures of earlier runs on top. */
export function withBaseline(listed: Expectations, runs: readonly StoredRun[]): Expectations {
  return {
    kind: listed.kind,
    present: true,
    get entries() {
      return listed.entries;
    },
    lookup: (id, circumstances) => listed.lookup(id, circumstances),
    skipsIn: (file) => listed.skipsIn(file),
    about: (file) => listed.about?.(file) ?? [],
    recall: listed.recall,
    baseline: failuresOf(runs),
  };
}
