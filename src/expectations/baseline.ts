import { splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import type { Entry } from './entry.js';
import { EntrySet } from './expectations.js';

// Shared, since there is an entry for every test.
const ALONE = { ERROR: ['ERROR'], FAIL: ['FAIL'], UNTESTED: ['UNTESTED'], PASS: ['PASS'] } as const;
const NONE = [] as const;

/** Earlier runs as expectations: each test is expected to do what it did then, in the same project. */
export function baselineOf(runs: readonly StoredRun[]): EntrySet {
  const entries: Entry[] = [];
  for (const run of runs) {
    run.read((result) => {
      const [project, id] = splitProject(listedId(result));
      const signature = isFailure(result.outcome) ? result.get(Result.SIGNATURE) : undefined;
      entries.push({
        outcomes: ALONE[result.outcome],
        id,
        conditions: project ? [{ name: 'project', values: [project] }] : NONE,
        signatures: signature ? [signature] : NONE,
        file: run.source,
      });
    });
  }
  return new EntrySet(entries, { kind: 'run' });
}
