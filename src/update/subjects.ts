import { type Entry, isExpired } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { isPattern, literalLength } from '../expectations/pattern.js';
import { fileOf, splitProject } from '../result/id.js';
import { judge } from '../verdict/judge.js';
import type { Observation, Survey } from './survey.js';
import { isVolatile } from './volatile.js';

/** What one entry's id stands for: a test, or a pattern that the runs have tried in full. */
export type Subjects = ReadonlyMap<string, readonly Observation[]>;

function governedByPatterns({ observations }: Survey, expectations: Expectations): Map<Entry, Observation[]> {
  const governed = new Map<Entry, Observation[]>();
  for (const [id, list] of observations) {
    for (const observation of list) {
      const { entries, expired } = expectations.lookup(id, observation.circumstances);
      for (const entry of expired.length > 0 ? [...entries, ...expired] : entries) {
        if (entry.id === id) continue;
        if (!governed.has(entry)) governed.set(entry, []);
        governed.get(entry)!.push(observation);
      }
    }
  }
  return governed;
}

/**
 * Groups the observations under the ids that an update may write. `source` reads a test file, and without it
 * no new pattern is made.
 */
export function subjectsOf(survey: Survey, expectations: Expectations, source?: (file: string) => string): Subjects {
  const loaded = new Set(
    survey.report.runs.flatMap(({ end }) => end.loaded ?? []).map((file) => splitProject(file)[1]),
  );
  const subjects = new Map(survey.observations);
  /** No entry of another id would win over one with this pattern. */
  const unrivalled =
    (pattern: string) =>
    ({ id, circumstances }: Observation): boolean =>
      expectations
        .lookup(id, circumstances)
        .named.every((other) => other.id === pattern || literalLength(other.id) < literalLength(pattern));
  const claim = (pattern: string, matches: readonly Observation[]): void => {
    const ids = new Set(matches.map(({ id }) => id));
    if (![...ids].every((id) => subjects.has(id))) return;
    const all = [...ids].flatMap((id) => subjects.get(id)!);
    subjects.set(pattern, [...(subjects.get(pattern) ?? []), ...all]);
    for (const id of ids) subjects.delete(id);
  };

  for (const [entry, matches] of governedByPatterns(survey, expectations)) {
    if (isPattern(fileOf(entry.id))) continue;
    const everywhere = [...new Set(matches.map(({ id }) => id))].flatMap((id) => survey.observations.get(id)!);
    // `accept` gives a signature only to a pattern that stands for one test.
    const single =
      entry.signatures.length > 0 && new Set(everywhere.map(({ place }) => place)).size === everywhere.length;
    const fixed = ({ id, result, circumstances }: Observation): boolean =>
      result.outcome === 'PASS' &&
      (isExpired(entry, circumstances.today) || judge(result, expectations.lookup(id, circumstances)) === 'fixed');
    const whole = single || (loaded.has(fileOf(entry.id)) && everywhere.every(fixed));
    if (whole && everywhere.every(unrivalled(entry.id))) claim(entry.id, matches);
  }
  for (const [pattern, matches] of survey.candidates) {
    if (source && matches.every(unrivalled(pattern)) && isVolatile(pattern, matches, source)) claim(pattern, matches);
  }
  return subjects;
}
