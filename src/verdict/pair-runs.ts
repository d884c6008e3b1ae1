/** Finds, for each test of a branch's run, the same test in the run of its base. */
import { circumstancesOf, type Facts, RUN_CONDITIONS } from '../expectations/conditions.js';
import type { Expectations } from '../expectations/expectations.js';
import { givenNames, legOf } from '../expectations/legs.js';
import { type Pairable, pairIds } from '../expectations/pairing.js';
import { append, groupBy } from '../result/group.js';
import { resourceOf, splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import { signaturesOf } from '../result/signature.js';
import { judge, type Judged } from './judge.js';

/** A test's result on one side, judged by that side's list alone. */
export interface Tested extends Pairable {
  readonly judged: Judged;
  /** `marked` is a test that is marked to fail, and does. */
  readonly state: 'passed' | 'failed' | 'marked' | 'notRun';
  /** Tells apart the results of one id, as when two scripts run a file. */
  readonly place: string;
}

/** A test that only one side has lacks the other. */
export interface TestPair {
  readonly before?: Tested | undefined;
  readonly now?: Tested | undefined;
}

function stateOf(result: Result): Tested['state'] {
  if (result.outcome === 'PASS') return result.has(Result.INVERTED) ? 'marked' : 'passed';
  return result.outcome === 'UNTESTED' ? 'notRun' : 'failed';
}

const places = new WeakMap<Facts, string>();

export function tested(result: Result, facts: Facts, list: Expectations, today: string): Tested {
  const id = listedId(result);
  const [project, rest] = splitProject(id);
  const circumstances = circumstancesOf(result, project, facts, today);
  const expectation = list.lookup(rest, circumstances);
  const own = circumstances.facts;
  if (!places.has(own)) places.set(own, legOf(own, [...RUN_CONDITIONS, 'script', ...givenNames([own])]));
  return {
    id,
    signatures: isFailure(result.outcome) ? signaturesOf(result) : [],
    judged: { result, expectation, verdict: judge(result, expectation) },
    state: stateOf(result),
    place: places.get(own)!,
  };
}

/** One result for each id and place. Where a test was run more than once, a pass counts, which asks the most of a branch. */
function distinct(tests: readonly Tested[]): Map<string, Tested[]> {
  const byId = new Map<string, Tested[]>();
  for (const test of tests) {
    const same = byId.get(test.id) ?? [];
    const at = same.findIndex(({ place }) => place === test.place);
    if (at < 0) append(byId, test.id, test);
    else if (test.state === 'passed') same[at] = test;
  }
  return byId;
}

/**
 * Tests that ended alike are paired first. Then a renamed pass and a renamed skip beside it cannot swap places. A test is
 * never paired with a hook.
 */
const KINDS_OF_RENAME: readonly ((test: Tested) => string)[] = [
  ({ id, state }) => resourceOf(id) ?? state,
  ({ id }) => resourceOf(id) ?? 'test',
];

/** Every test of either side is in a pair. `mayHaveGone` says whether the branch's run could have had a test of the base. */
export function pairRuns(
  base: readonly Tested[],
  branch: readonly Tested[],
  mayHaveGone: (test: Tested) => boolean,
): TestPair[] {
  const byId = distinct(base);
  const partners = new Map<Tested, Tested>();
  const gone = new Set([...byId.values()].flat());
  const pair = (before: Tested | undefined, now: Tested): void => {
    if (!before) return;
    partners.set(now, before);
    gone.delete(before);
  };
  const unpaired = (): Tested[] => branch.filter((now) => !partners.has(now));

  for (const now of branch)
    pair(
      byId.get(now.id)?.find(({ place }) => place === now.place),
      now,
    );
  // The place has changed, as when a script gets a new name.
  for (const now of unpaired())
    pair(
      byId.get(now.id)?.find((before) => gone.has(before)),
      now,
    );
  for (const before of gone) if (!mayHaveGone(before)) gone.delete(before);
  for (const kindOf of KINDS_OF_RENAME) {
    const come = groupBy(unpaired(), kindOf);
    for (const [kind, old] of groupBy(gone, kindOf)) {
      const pairs = pairIds(old, come.get(kind) ?? [], { anyOfEquals: true });
      // Many tests fail alike, so a signature alone would let a new failure take the place of a deleted one.
      for (const { from, to, guessed } of pairs) if (!guessed) pair(from, to);
    }
  }

  return [...branch.map((now) => ({ before: partners.get(now), now })), ...Array.from(gone, (before) => ({ before }))];
}
