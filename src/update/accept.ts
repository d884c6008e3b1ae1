import { excuses } from '../expectations/compare.js';
import { factOf, namesOf } from '../expectations/conditions.js';
import { type Entry, isEntryOf } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import { Result } from '../result/result.js';
import { judge } from '../verdict/judge.js';
import { isRedIn } from '../verdict/report.js';
import type { Edit } from './edit.js';
import type { Observation } from './observation.js';
import { Settlement, type Terms } from './settle.js';
import { subjectsOf } from './subjects.js';
import { lacksProjects, type Survey } from './survey.js';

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

/** An exact entry beats a SKIP pattern. With these conditions it leaves the test skipped wherever it was. */
function namesThatSpareSkips(seen: readonly Observation[]): string[] {
  const { named } = seen[0]!.expectation;
  if (!named.some(({ outcomes }) => outcomes.includes('SKIP'))) return [];
  return named
    .flatMap(({ conditions }) => namesOf(conditions))
    .filter((name) => seen.every(({ circumstances }) => factOf(name, circumstances) !== undefined));
}

function editsOf(originals: readonly Entry[], settled: Settlement['entries']): Edit[] {
  const successors = groupBy(settled.keys(), (entry) => settled.get(entry));
  const changes = originals.flatMap((before) => {
    const after = successors.get(before) ?? [];
    return after.length === 1 && (after[0] === before || formatEntry(after[0]!) === formatEntry(before))
      ? []
      : [{ before, after }];
  });
  return [...changes, ...(successors.get(undefined) ?? []).map((entry) => ({ after: [entry] }))];
}

/** The edits that make the surveyed results expected. They touch only what the runs prove. */
export function acceptEdits(survey: Survey, terms: AcceptTerms): Edit[] {
  const { chosen = (): boolean => true } = terms;
  const meant = new Set(survey.report.mends.map(({ from }) => from));
  const stale = new Set(survey.report.stale.filter((entry) => chosen(entry.id) && !meant.has(entry)));
  const renamed = groupBy(survey.report.renames, ({ to }) => to);
  const edits: Edit[] = [];

  for (const [id, observations] of subjectsOf(survey, terms.source)) {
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
    for (const { from } of renamed.get(picked[0]!.id) ?? []) {
      own.set({ ...from, id }, from);
      stale.delete(from);
    }
    const rivals = (observation: Observation): Entry[] =>
      observation.expectation.named.filter((entry) => !isEntryOf(entry, id));
    // An entry must not reach the projects that the run, or `--only`, left out.
    const confined = picked.length < observations.length || picked.some((each) => lacksProjects(survey, each));
    const sparing = own.size === 0 ? namesThatSpareSkips(picked) : [];
    const when = [...new Set([...terms.when, ...(confined ? ['project'] : []), ...sparing])];
    const settlement = new Settlement(id, picked, own, rivals, {
      ...terms,
      when,
      replacing: terms.chosen !== undefined,
      flakyIsRed: isRedIn(survey.report, 'flaky', id),
    });
    if (terms.chosen && (terms.reason ?? terms.until) !== undefined)
      settlement.annotate(picked.length < observations.length ? when : terms.when);
    settlement.settle();
    const guessed = renamed.get(picked[0]!.id)?.some((rename) => rename.guessed) ?? false;
    edits.push(...editsOf([...own.values()], settlement.entries).map((edit) => ({ ...edit, guessed })));
  }
  return [...edits, ...[...stale].map((before) => ({ before, after: [] }))];
}
