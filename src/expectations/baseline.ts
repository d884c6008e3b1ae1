import { accountOf } from '../result/causes.js';
import { splitProject } from '../result/id.js';
import { isFailure, listedId, Result } from '../result/result.js';
import type { StoredRun } from '../result/run.js';
import { signaturesOf } from '../result/signature.js';
import {
  type Circumstances,
  circumstancesOf,
  conditionsHold,
  type Facts,
  factsOf,
  RUN_CONDITIONS,
} from './conditions.js';
import type { Entry } from './entry.js';
import { decide, EntrySet, type Expectation, type Expectations } from './expectations.js';
import { givenNames, ofSameLeg } from './legs.js';

/** The run annotation that holds the path of a run's baseline, from the root. */
export const BASELINE = 'qmexpect.baseline';

// Shared, since there is an entry for every test.
const ALONE = { ERROR: ['ERROR'], FAIL: ['FAIL'], UNTESTED: ['UNTESTED'], PASS: ['PASS'] } as const;
const NONE = [] as const;

/** An earlier result, with the facts of its run. */
type Earlier = Entry & { readonly facts: Facts };

function entryFor(result: Result, file: string, facts: Facts): Earlier {
  const [project, id] = splitProject(listedId(result));
  const failed = isFailure(result.outcome);
  return {
    outcomes: ALONE[result.outcome],
    id,
    conditions: project ? [{ name: 'project', values: [project] }] : NONE,
    signatures: failed ? signaturesOf(result) : NONE,
    account: failed ? accountOf(result) : undefined,
    inverted: result.has(Result.INVERTED),
    file,
    facts: circumstancesOf(result, project, facts, '').facts,
  };
}

/** Earlier runs as expectations: each test is expected to do what it did then, in the same project and leg. */
class EarlierRuns extends EntrySet {
  /** The entries that it lies on top of, if it is a baseline. */
  readonly #list: Expectations | undefined;
  readonly runs: NonNullable<Expectations['runs']>;

  constructor(runs: readonly StoredRun[], list?: Expectations) {
    const entries: Entry[] = [];
    const read = runs.map((run) => {
      const { source, header } = run;
      const facts = factsOf(header.annotations);
      const end = run.read((result) => {
        const entry = entryFor(result, source, facts);
        entries.push(list && result.has(Result.INEXCUSABLE) ? { ...entry, outcomes: ALONE.UNTESTED } : entry);
      });
      return { source, header, end };
    });
    super(entries, { kind: 'run' });
    this.runs = read;
    this.#list = list;
  }

  override lookup(id: string, circumstances: Circumstances): Expectation {
    const named = this.naming(id) as readonly Earlier[];
    if (named.length < 2 && !this.#list) return super.lookup(id, circumstances);
    const inProject = named.filter(({ conditions }) => conditionsHold(conditions, circumstances));
    const own = ofSameLeg(inProject, circumstances.facts, this.#list?.conditionNames);
    // In place of a list, a run of another leg is what the user has asked to compare with.
    const speaking = own.length > 0 || this.#list ? own : inProject;
    const others = (speaking.length > 0 ? speaking : inProject).map(({ facts }) => facts);
    const differences = others.length > 0 ? differencesFrom(others, circumstances.facts) : [];
    return { ...decide(speaking, circumstances), named, differences };
  }
}

function differencesFrom(earlier: readonly Facts[], later: Facts): string[] {
  const differs = (name: string): boolean => earlier.every((facts) => facts.get(name) !== later.get(name));
  const known = RUN_CONDITIONS.filter((name) => later.has(name) && earlier[0]!.has(name));
  return [...known, ...givenNames([...earlier, later])].filter(differs);
}

export function baselineOf(runs: readonly StoredRun[]): EntrySet {
  return new EarlierRuns(runs);
}

/** The expectations, with the failures of earlier runs on top. */
export function withBaseline(listed: Expectations, runs: readonly StoredRun[]): Expectations {
  return Object.assign(listed, { baseline: new EarlierRuns(runs, listed) });
}
