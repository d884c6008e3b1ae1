import type { Entry } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import type { Edit } from './edit.js';
import type { Survey } from './survey.js';

/** An entry may need its id mended before its conditions are seen to be wrong. */
const ROUNDS = 3;

/**
 * Plans as if the entries that are plainly meant for a test had been written so, and adds the edits that mend them.
 * `first` is the survey under `expectations`, and `survey` makes another.
 */
export function withCorrections(
  first: Survey,
  expectations: Expectations,
  survey: (expectations: Expectations) => Survey,
  plan: (survey: Survey) => Edit[],
  chosen: (id: string) => boolean = () => true,
): Edit[] {
  const originals = new Map<Entry, Entry>();
  let [found, entries] = [first, expectations.entries];
  for (let round = 0; round < ROUNDS; round++) {
    const successors = new Map<Entry, Entry>();
    for (const { from, to, tests } of found.report.mends) {
      const results = tests.flatMap((id) => found.observations.get(id) ?? []).map(({ result }) => result.id);
      if (!to || ![to.id, ...results].some(chosen)) continue;
      const mended = { ...from, ...to };
      successors.set(from, mended);
      originals.set(mended, originals.get(from) ?? from);
      originals.delete(from);
    }
    if (successors.size === 0) break;
    entries = entries.map((entry) => successors.get(entry) ?? entry);
    found = survey(new EntrySet(entries));
  }
  const edits = plan(found);
  const edited = new Set(edits.map(({ before }) => before));
  return [
    ...edits.map(({ before, after }) => ({ before: before && (originals.get(before) ?? before), after })),
    ...[...originals].flatMap(([mended, before]) => (edited.has(mended) ? [] : { before, after: [mended] })),
  ];
}
