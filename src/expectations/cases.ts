/** The few cases that stand for all those in which some entries could behave differently. */
import { groupBy } from '../result/group.js';
import { BUILT_IN_CONDITIONS, type Circumstances, isNumber } from './conditions.js';
import { type Condition, type Entry, utcDay } from './entry.js';
import { literalsOf } from './pattern.js';

/** Stands for any text that no entry spells out. */
const OTHER = '\0';
const MOST_CELLS = 4096;

/** An id that the patterns, which must overlap, all match, and that no narrower pattern does. */
export function sampleId(...patterns: readonly string[]): string {
  const literals = patterns.map(literalsOf);
  if (literals[0]!.length === 1) return patterns[0]!;
  const longest = (end: number): string =>
    literals.map((each) => each.at(end)!).sort((a, b) => b.length - a.length)[0]!;
  return [longest(0), ...literals.flatMap((each) => each.slice(1, -1)), longest(-1)].join(OTHER);
}

function valuesOf(name: string, conditions: readonly Condition[]): (string | undefined)[] {
  const step = name === 'node' ? 1 : 0.5;
  const values = conditions.flatMap(({ operator = '=', values: own }) =>
    operator.endsWith('=') && operator.length === 1
      ? own
      : [...own, ...own.filter(isNumber).flatMap((value) => [`${+value - step}`, `${+value + step}`])],
  );
  const others = name === 'node' && values.some(isNumber) ? ['9999'] : [OTHER];
  return [
    ...new Set([
      ...values,
      ...others,
      ...(name === 'project' ? [''] : BUILT_IN_CONDITIONS.includes(name) ? [] : [undefined]),
    ]),
  ];
}

const dayAfter = (day: string): string => utcDay(new Date(Date.parse(day) + 86_400_000));

/** Circumstances in which the entries' conditions hold in each way that they can, on `today` and after each expiry. Nothing if those are too many. */
export function circumstancesFor(entries: readonly Entry[], today: string): Circumstances[] | undefined {
  let cells: [string, string][][] = [[]];
  for (const [name, conditions] of groupBy(
    entries.flatMap((entry) => entry.conditions),
    (each) => each.name,
  )) {
    const values = valuesOf(name, conditions);
    if (cells.length * values.length > MOST_CELLS) return undefined;
    cells = cells.flatMap((cell) =>
      values.map((value): [string, string][] => (value === undefined ? cell : [...cell, [name, value]])),
    );
  }
  const days = new Set([
    today,
    ...entries.flatMap(({ until }) => (until && until >= today ? dayAfter(until) : [])).sort(),
  ]);
  return [...days].flatMap((day) =>
    cells.map((cell) => {
      const facts = new Map(cell);
      return { facts, project: facts.get('project') ?? '', target: facts.get('target'), today: day };
    }),
  );
}
