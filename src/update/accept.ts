import { factOf } from '../expectations/conditions.js';
import type { Entry } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { formatEntry } from '../expectations/format.js';
import { isPattern } from '../expectations/pattern.js';
import { messages } from '../messages/catalogue.js';
import { InputError } from '../messages/error.js';
import { groupBy } from '../result/group.js';
import type { Edit } from './edit.js';
import { Settlement, type Terms } from './settle.js';
import { subjectsOf } from './subjects.js';
import type { Observation, Survey } from './survey.js';

export interface AcceptTerms extends Terms {
  /** Whether the results or the entry of this id may be acted on. Absent when all may. */
  readonly chosen?: ((id: string) => boolean) | undefined;
  /** The text of a test file. */
  readonly source: (file: string) => string;
}

function requireFacts(names: readonly string[], { circumstances }: Observation): void {
  const name = names.find((other) => factOf(other, circumstances) === undefined);
  if (name !== undefined) throw new InputError(messages.unknownWhen({ name }));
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
export function acceptEdits(survey: Survey, expectations: Expectations, terms: AcceptTerms): Edit[] {
  const { chosen = (): boolean => true } = terms;
  const stale = new Set(survey.report.stale.filter(({ id }) => chosen(id)));
  const renamed = groupBy(survey.report.renames, ({ to }) => to);
  const edits: Edit[] = [];

  for (const [id, observations] of subjectsOf(survey, expectations, terms.source)) {
    const picked = observations.filter((observation) => chosen(observation.result.id));
    if (picked.length === 0 || (id !== picked[0]!.id && picked.length < observations.length)) continue;
    for (const observation of terms.when.length > 0 ? picked : []) requireFacts(terms.when, observation);

    // An id that is written as it stands must not turn into a pattern.
    if (id === picked[0]!.id && isPattern(id)) throw new InputError(messages.unwritableId({ id: JSON.stringify(id) }));

    const named = ({ id: own, circumstances }: Observation): readonly Entry[] =>
      expectations.lookup(own, circumstances).named;
    const own = new Map(named(picked[0]!).flatMap((entry) => (entry.id === id ? [[entry, entry] as const] : [])));
    for (const { from } of renamed.get(picked[0]!.id) ?? []) {
      own.set({ ...from, id }, from);
      stale.delete(from);
    }
    const rivals = (observation: Observation): Entry[] => named(observation).filter((entry) => entry.id !== id);
    // With `--only` for one project, what the others did is still known, and the entry must not reach them.
    const when = picked.length < observations.length ? [...new Set([...terms.when, 'project'])] : terms.when;
    const settlement = new Settlement(id, picked, own, rivals, { ...terms, when });
    if (terms.chosen && (terms.reason ?? terms.until) !== undefined) settlement.annotate();
    settlement.settle();
    edits.push(...editsOf([...own.values()], settlement.entries));
  }
  return [...edits, ...[...stale].map((before) => ({ before, after: [] }))];
}
