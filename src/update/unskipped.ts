/** What `run --unskip` has shown of the tests that SKIP patterns keep out. */
import { namesOf } from '../expectations/conditions.js';
import type { Entry } from '../expectations/entry.js';
import { pinned } from '../expectations/overlap.js';
import { isPattern } from '../expectations/pattern.js';
import { isPartial } from '../result/coverage.js';
import { groupBy, groupByEach } from '../result/group.js';
import { fileOf, withoutProject } from '../result/id.js';
import { Result } from '../result/result.js';
import type { Edit } from './edit.js';
import type { Observation } from './observation.js';
import { lacksProjects, type Observed } from './observe.js';

export function wasUnskipped({ result }: Observation): boolean {
  return result.has(Result.UNSKIPPED);
}

const hasPassed = (each: Observation): boolean =>
  wasUnskipped(each) && each.result.outcome === 'PASS' && !each.result.has(Result.FLAKY);

/** Whether the runs have a result for every test that the pattern holds for. */
function isSeenWhole({ report }: Observed, { id, conditions }: Entry): boolean {
  const file = fileOf(id);
  if (conditions.some(({ operator, values }) => operator ?? values.length > 1)) return false;
  return report.runs.some(
    ({ end }) =>
      !end.someProjects && (isPattern(file) ? !isPartial(end) : end.loaded?.map(withoutProject).includes(file)),
  );
}

/**
 * The edits that let the tests run which passed in spite of a pattern. It gives way to a line for each test that is left,
 * or else each that passed gets a PASS line, whichever takes fewer lines.
 */
export function narrowedSkips(observed: Observed, chosen: (id: string) => boolean): Edit[] {
  const isSkipPattern = ({ id, outcomes, shared }: Entry): boolean =>
    outcomes.includes('SKIP') && isPattern(id) && !shared;
  const byPattern = groupByEach([...observed.observations.values()].flat(), ({ expectation }) =>
    expectation.entries.filter(isSkipPattern),
  );
  return [...byPattern].flatMap(([before, all]) => {
    const tests = [...groupBy(all, ({ id }) => id)];
    const passed = new Map(
      tests.filter(([, seen]) =>
        seen.every((each) => hasPassed(each) && chosen(each.result.id) && !lacksProjects(observed, each)),
      ),
    );
    const left = tests.flatMap(([id]) => (passed.has(id) ? [] : { ...before, id }));
    if (passed.size === 0) return [];
    if (left.length <= passed.size && isSeenWhole(observed, before)) return { before, after: left, narrowed: true };
    return Array.from(passed, ([id, [first]]): Edit => {
      const conditions = pinned(namesOf(before.conditions), first!.circumstances);
      return { after: [{ outcomes: ['PASS'], id, conditions, signatures: [] }] };
    });
  });
}
