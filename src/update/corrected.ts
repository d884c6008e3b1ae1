import { type Entry, type EntryData, NEVER } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { isPattern } from '../expectations/pattern.js';
import { isFailure } from '../result/result.js';
import type { AcceptTerms } from './accept.js';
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
  { chosen = (): boolean => true, until }: Pick<AcceptTerms, 'chosen' | 'until'>,
): Edit[] {
  const originals = new Map<Entry, Entry>();
  let [found, entries] = [first, expectations.entries];
  for (let round = 0; round < ROUNDS; round++) {
    const successors = new Map<Entry, Entry>();
    const replace = (from: Entry, to: EntryData): void => {
      successors.set(from, { ...from, ...to });
      originals.set(successors.get(from)!, originals.get(from) ?? from);
      originals.delete(from);
    };
    for (const { from, to, tests } of found.report.mends) {
      const results = tests.flatMap((id) => found.observations.get(id) ?? []).map(({ result }) => result.id);
      if (to && [to.id, ...results].some(chosen)) replace(from, to);
    }
    // A pattern that is renewed stays one line.
    for (const { expectation, verdict } of until ? found.report.unexpected : []) {
      for (const entry of verdict === 'regression' ? expectation.expired : []) {
        const renewable = isPattern(entry.id) && entry.outcomes.some(isFailure) && !entry.shared && chosen(entry.id);
        if (renewable && !successors.has(entry))
          replace(entry, { ...entry, until: until === NEVER ? undefined : until });
      }
    }
    if (successors.size === 0) break;
    entries = entries.map((entry) => successors.get(entry) ?? entry);
    found = survey(new EntrySet(entries));
  }
  const edits = plan(found);
  const edited = new Set(edits.map(({ before }) => before));
  return [
    ...edits.map((edit) => ({ ...edit, before: edit.before && (originals.get(edit.before) ?? edit.before) })),
    ...[...originals].flatMap(([mended, before]) => (edited.has(mended) ? [] : { before, after: [mended] })),
  ];
}
