/** The search for what a test fails after. */
import { fileOf } from '../../result/id.js';
import { REPEATS } from './confirm.js';
import type { Evidence } from './evidence.js';
import type { Counts } from './finding.js';
import type { Search, Trial } from './trial.js';

/** A larger set would be a search without end, and no help to anyone. */
const MOST_POLLUTERS = 5;

/** A test that passes in some company. */
export interface Victim {
  readonly id: string;
  /** The tests of its file, itself among them, that every trial keeps. */
  readonly company: readonly string[];
  readonly evidence: Evidence;
  /** The polluters of other victims. */
  readonly known: (readonly string[])[];
}

function trialAfter({ id, company }: Victim, others: readonly string[]): Trial {
  const files = new Set(others.map(fileOf));
  files.delete(fileOf(id));
  const tests = others.filter((other) => other !== fileOf(other));
  return { files: [...files, fileOf(id)], tests: [...new Set([...tests, ...company])], inOrder: true };
}

function* failsAfter(victim: Victim, others: readonly string[]): Search<boolean> {
  return (yield* victim.evidence.repeat(trialAfter(victim, others), victim.id, 1)).failed > 0;
}

/** Finds the shortest start of the list that does the harm. Its last member is needed, and the rest is searched again. */
function* smallestSet(victim: Victim, candidates: readonly string[]): Search<readonly string[] | undefined> {
  const found: string[] = [];
  for (let pool = candidates; pool.length > 0 && found.length < MOST_POLLUTERS;) {
    let [harmless, harmful] = [0, pool.length];
    while (harmful - harmless > 1) {
      for (const known of victim.known) if (yield* failsAfter(victim, known)) return known;
      const middle = (harmless + harmful) >> 1;
      if (yield* failsAfter(victim, [...pool.slice(0, middle), ...found])) harmful = middle;
      else harmless = middle;
    }
    found.unshift(pool[harmful - 1]!);
    if (yield* failsAfter(victim, found)) return found;
    pool = pool.slice(0, harmful - 1);
  }
  return undefined;
}

/** Looks among what ran before the victim in `setting`, a trial of whole files in which it has failed. */
export function* findPolluters(
  victim: Victim,
  setting: Trial,
): Search<{ polluters: readonly string[]; after: Counts } | undefined> {
  const { id, company, evidence } = victim;
  const [observation] = evidence.observations(setting, id);
  const earlier = setting.files.slice(0, setting.files.indexOf(fileOf(id)));
  const polluters = yield* smallestSet(victim, [
    // A file comes before its tests, since loading it may be enough.
    ...earlier.flatMap((file) => [file, ...observation!.testsIn(file)]),
    ...observation!.testsIn(fileOf(id)).filter((test) => !company.includes(test)),
  ]);
  if (!polluters) return undefined;
  const after = yield* evidence.repeat(trialAfter(victim, polluters), id, REPEATS);
  if (after.failed < REPEATS) return undefined;
  if (!victim.known.includes(polluters)) victim.known.push(polluters);
  return { polluters, after };
}
