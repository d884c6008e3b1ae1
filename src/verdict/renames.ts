import type { Entry } from '../expectations/entry.js';
import { isPattern } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { fileOf, SEPARATOR, splitProject } from '../result/id.js';
import { signaturesOf } from '../result/signature.js';
import type { Judged } from './judge.js';
import { lostTests } from './lost-tests.js';

/** A stale entry and a regression that are evidently one test. */
export interface Rename {
  readonly from: Entry;
  /** The new id, without a project. */
  readonly to: string;
  /** Whether only the signature speaks for it. Another test that has just broken may well have the same. */
  readonly guessed: boolean;
}

const title = (id: string): string => id.slice(id.lastIndexOf(SEPARATOR) + 1);

/** What a rename may leave unchanged, from the strongest evidence to the weakest. */
const KEPT: readonly ((id: string) => string)[] = [
  (id) => id.slice(fileOf(id).length),
  (id) => fileOf(id) + title(id),
  (id) => id.slice(0, id.lastIndexOf(SEPARATOR)),
  title,
  fileOf,
];

/** Pairs those with the same signature and something else in common, where there is only one way to. */
export function findRenames(stale: readonly Entry[], unexpected: readonly Judged[]): Rename[] {
  const entries = new Set(stale.filter((entry) => entry.signatures.length > 0 && !isPattern(entry.id)));
  if (entries.size === 0) return [];
  const signatures = new Map<string, string[]>();
  for (const { result, verdict, expectation } of unexpected) {
    const found = signaturesOf(result);
    if (verdict === 'regression' && found.length > 0 && expectation.entries.length === 0) {
      signatures.set(splitProject(result.id)[1], found);
    }
  }

  const renames: Rename[] = [];
  for (const kept of KEPT) {
    const signed = [...entries].flatMap((from) => from.signatures.map((signature) => ({ from, signature })));
    const before = groupBy(signed, ({ from, signature }) => signature + kept(from.id));
    const failing = [...signatures].flatMap(([id, found]) => found.map((signature) => ({ id, signature })));
    const after = groupBy(failing, ({ id, signature }) => signature + kept(id));
    for (const [key, olds] of before) {
      const [to, rival] = after.get(key)?.map(({ id }) => id) ?? [];
      if (to === undefined || rival !== undefined || !signatures.has(to)) continue;
      if (olds.some(({ from }) => from.id !== olds[0]!.from.id)) continue;
      for (const { from } of olds)
        if (entries.delete(from)) renames.push({ from, to, guessed: lostTests([from.id], [to]).length > 0 });
      signatures.delete(to);
    }
  }
  return renames;
}
