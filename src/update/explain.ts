import { type Circumstances, conditionsHold, factOf } from '../expectations/conditions.js';
import { type Condition, type EntryOutcome, sortOutcomes } from '../expectations/entry.js';
import { labelsAmong, legNames } from '../expectations/legs.js';
import { conditionsKey, pinned } from '../expectations/overlap.js';
import { messages } from '../messages/catalogue.js';
import { append, groupBy } from '../result/group.js';
import type { Edit } from './edit.js';
import type { Observation } from './observation.js';
import type { Observed } from './observe.js';

/** What may explain why a test's results differ, the likeliest first. */
export function dimensionsOf(seen: readonly Observation[], listed: ReadonlySet<string> | undefined): string[] {
  const runs = seen.length > 1 ? seen.map(({ circumstances }) => circumstances.facts) : [];
  return [...new Set(['project', 'os', 'node', ...legNames(runs, listed)])];
}

/** Says so where a set was written for runs that differ in what was taken for a label. */
export function labelNotes(edits: readonly Edit[], { observations, report }: Observed): string[] {
  const labels = edits.flatMap(({ after }) =>
    after
      .filter(({ outcomes }) => outcomes.length > 1)
      .flatMap(({ id }) => {
        const runs = observations.get(id)?.map(({ circumstances }) => circumstances.facts) ?? [];
        return labelsAmong(runs, legNames(runs, report.conditionNames));
      }),
  );
  return [...new Set(labels)].map((name) => messages.acceptedLabel({ name }));
}

/** What a test did under one set of conditions. */
export interface Cell {
  readonly circumstances: Circumstances;
  readonly outcomes: readonly EntryOutcome[];
}

export interface Rule {
  readonly conditions: readonly Condition[];
  readonly outcomes: readonly EntryOutcome[];
}

/** Every choice of names, the smallest first. */
function subsets(names: readonly string[]): string[][] {
  return names
    .reduce<string[][]>((all, name) => [...all, ...all.map((some) => [...some, name])], [[]])
    .sort((a, b) => a.length - b.length);
}

/** Joins rules that differ in the value of one condition, as in `node=20|22`. */
function joinValues(rules: readonly Rule[], name: string): Rule[] {
  const keyOf = ({ conditions, outcomes }: Rule): string =>
    outcomes.join() +
    conditionsKey(conditions.map((condition) => (condition.name === name ? { name, values: [] } : condition)));
  return [...groupBy(rules, keyOf).values()].map((same) => {
    const values = [
      ...new Set(
        same.flatMap(({ conditions }) => conditions.find((condition) => condition.name === name)?.values ?? []),
      ),
    ].sort();
    return {
      ...same[0]!,
      conditions: same[0]!.conditions.map((condition) => (condition.name === name ? { name, values } : condition)),
    };
  });
}

/** Each way to give values to these names under which all cells have the same outcomes, with those cells. */
function uniformGroups(cells: readonly Cell[], names: readonly string[]): { conditions: Condition[]; cells: Cell[] }[] {
  const groups = groupBy(cells, ({ circumstances }) => conditionsKey(pinned(names, circumstances)));
  return [...groups.values()].flatMap((same) => {
    const conditions = pinned(names, same[0]!.circumstances);
    // A cell that lacks one of the facts gets fewer conditions, and those hold for other cells too.
    const reached =
      conditions.length === names.length
        ? same
        : cells.filter(({ circumstances }) => conditionsHold(conditions, circumstances));
    return reached.every(({ outcomes }) => outcomes.join() === same[0]!.outcomes.join())
      ? { conditions, cells: reached }
      : [];
  });
}

/** Rules with the fewest conditions that give each cell its outcomes, and no cell another's. */
export function explainCells(cells: readonly Cell[], dimensions: readonly string[]): Rule[] {
  if (cells.length === 1) return [{ conditions: [], outcomes: cells[0]!.outcomes }];
  const varying = dimensions.filter(
    (name) => new Set(cells.map(({ circumstances }) => factOf(name, circumstances))).size > 1,
  );
  const open = new Set(cells);
  const rules: Rule[] = [];
  const addRule = (conditions: readonly Condition[], covered: readonly Cell[]): void => {
    rules.push({ conditions, outcomes: sortOutcomes(covered.flatMap(({ outcomes }) => outcomes)) });
    for (const cell of covered) open.delete(cell);
  };
  for (const choices of groupBy(subsets(varying), ({ length }) => length).values()) {
    if (open.size === 0) break;
    // The group that explains the most cells comes first. One that has lost some to another waits for its turn again.
    const bySize = groupBy(
      choices.flatMap((names) => uniformGroups(cells, names)),
      (group) => group.cells.length,
    );
    for (let size = cells.length; size > 0; size--) {
      for (const group of bySize.get(size) ?? []) {
        const covered = group.cells.filter((cell) => open.has(cell));
        if (covered.length === size) addRule(group.conditions, covered);
        else append(bySize, covered.length, group);
      }
    }
  }
  // A run that does not say where it ran cannot be told from the others, so it shares their outcomes.
  for (const cell of open) addRule(pinned(varying, cell.circumstances), [cell]);
  return varying.reduce(joinValues, rules);
}
