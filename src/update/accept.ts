import { excuses } from '../expectations/compare.js';
import { factOf, namesOf } from '../expectations/conditions.js';
import { type Entry, type EntryData, isEntryOf, NEVER } from '../expectations/entry.js';
import { EntrySet, type Expectations } from '../expectations/expectations.js';
import { formatEntry } from '../expectations/format.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import { isFailure, Result } from '../result/result.js';
import { judge } from '../verdict/judge.js';
import { isRedIn } from '../verdict/report.js';
import type { Edit } from './edit.js';
import type { Observation } from './observation.js';
import { lacksProjects, type Observed } from './observe.js';
import { EntryPlanner, type Terms } from './plan-entries.js';
import { subjectsOf } from './subjects.js';

/** An entry may need its id mended before its conditions are seen to be wrong. */
const ROUNDS = 3;

/**
 * Plans as if the entries that are plainly meant for a test had been written so, and adds the edits that mend them.
 * `first` is what the runs show under `expectations`.
 */
export function withCorrections(
  first: Observed,
  expectations: Expectations,
  observeUnder: (expectations: Expectations) => Observed,
  plan: (observed: Observed) => Edit[],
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
    found = observeUnder(new EntrySet(entries));
  }
  const edits = plan(found);
  const edited = new Set(edits.map(({ before }) => before));
  return [
    ...edits.map((edit) => ({ ...edit, before: edit.before && (originals.get(edit.before) ?? edit.before) })),
    ...[...originals].flatMap(([mended, before]) => (edited.has(mended) ? [] : { before, after: [mended] })),
  ];
}

export interface AcceptTerms extends Omit<Terms, 'flakyIsRed'> {
  /** Whether the results or the entry of this id may be acted on. Absent when all may. */
  readonly chosen?: ((id: string) => boolean) | undefined;
  /** Whether no test is to be allowed to stop running. */
  readonly known?: boolean | undefined;
  /** The text of a test file. */
  readonly source: (file: string) => string;
}

function requireFacts(names: readonly string[], { circumstances }: Observation): void {
  const name = names.find((other) => factOf(other, circumstances) === undefined);
  if (name !== undefined) throw new InputError(messages.unknownWhen({ name }));
}

/** Whether nothing about the result calls for a change, which is so for nearly all. */
function isSettled({ result, expectation, stopped }: Observation): boolean {
  if (stopped) return false;
  const found = result.get(Result.SIGNATURE);
  const signed = ({ signatures }: Entry): boolean => !found || signatures.length === 0 || signatures.includes(found);
  return (
    judge(result, expectation) === 'expected' && expectation.expired.length === 0 && expectation.entries.every(signed)
  );
}

/**
 * The conditions that a new entry needs so as not to overrule a SKIP pattern that holds elsewhere, such as
 * `SKIP(os=win32) a.js > *`.
 */
function namesThatSpareSkips(seen: readonly Observation[]): string[] {
  const { named } = seen[0]!.expectation;
  if (!named.some(({ outcomes }) => outcomes.includes('SKIP'))) return [];
  return named
    .flatMap(({ conditions }) => namesOf(conditions))
    .filter((name) => seen.every(({ circumstances }) => factOf(name, circumstances) !== undefined));
}

function editsOf(originals: readonly Entry[], settled: EntryPlanner['entries']): Edit[] {
  const successors = groupBy(settled.keys(), (entry) => settled.get(entry));
  const changes = originals.flatMap((before) => {
    const after = successors.get(before) ?? [];
    return after.length === 1 && (after[0] === before || formatEntry(after[0]!) === formatEntry(before))
      ? []
      : [{ before, after }];
  });
  return [...changes, ...(successors.get(undefined) ?? []).map((entry) => ({ after: [entry] }))];
}

/** The edits that make the observed results expected. They touch only what the runs prove. */
export function acceptEdits(observed: Observed, terms: AcceptTerms): Edit[] {
  const { chosen = (): boolean => true } = terms;
  const meant = new Set(observed.report.mends.map(({ from }) => from));
  const stale = new Set(observed.report.stale.filter((entry) => chosen(entry.id) && !meant.has(entry)));
  const renamed = groupBy(observed.report.renames, ({ to }) => to);
  const edits: Edit[] = [];

  for (const [id, observations] of subjectsOf(observed, terms.source)) {
    if (!terms.chosen && observations.every(isSettled)) continue;
    const picked = observations.filter((observation) => chosen(observation.result.id));
    if (picked.length === 0 || (id !== picked[0]!.id && picked.length < observations.length)) continue;
    // An expired entry stays as it is, and red, until a person says for how much longer.
    const lapsed = ({ result, expectation }: Observation): boolean =>
      (result.outcome !== 'PASS' || result.has(Result.FLAKY)) && expectation.expired.some(excuses);
    if ((!terms.until && picked.some(lapsed)) || (terms.known && picked.some(({ stopped }) => stopped))) continue;
    for (const observation of terms.when.length > 0 ? picked : []) requireFacts(terms.when, observation);

    // An id that is written as it stands must not turn into a pattern.
    if (id === picked[0]!.id && isPattern(id)) throw new InputError(messages.unwritableId({ id: JSON.stringify(id) }));

    const own = new Map(
      picked[0]!.expectation.named.flatMap((entry) => (isEntryOf(entry, id) ? [[entry, entry] as const] : [])),
    );
    // A pattern that allows a pass does not say that this test ever failed.
    const mayHaveBroken = ({ result, expectation }: Observation): boolean =>
      isFailure(result.outcome) && expectation.entries.length > 0 && expectation.outcomes.includes('PASS');
    if (terms.known && own.size === 0 && !renamed.has(picked[0]!.id) && picked.some(mayHaveBroken)) continue;
    for (const { from } of renamed.get(picked[0]!.id) ?? []) {
      own.set({ ...from, id }, from);
      stale.delete(from);
    }
    const otherEntries = (observation: Observation): Entry[] =>
      observation.expectation.named.filter((entry) => !isEntryOf(entry, id));
    // An entry must not reach the projects that the run, or `--only`, left out.
    const confined = picked.length < observations.length || picked.some((each) => lacksProjects(observed, each));
    const sparing = own.size === 0 ? namesThatSpareSkips(picked) : [];
    const when = [...new Set([...terms.when, ...(confined ? ['project'] : []), ...sparing])];
    const planner = new EntryPlanner(id, picked, own, otherEntries, {
      ...terms,
      when,
      replacing: terms.chosen !== undefined,
      flakyIsRed: isRedIn(observed.report, 'flaky', id),
    });
    if (terms.chosen && (terms.reason ?? terms.until) !== undefined)
      planner.annotate(picked.length < observations.length ? when : terms.when);
    planner.settle();
    const guessed = renamed.get(picked[0]!.id)?.some((rename) => rename.guessed) ?? false;
    edits.push(...editsOf([...own.values()], planner.entries).map((edit) => ({ ...edit, guessed })));
  }
  return [...edits, ...[...stale].map((before) => ({ before, after: [] }))];
}
