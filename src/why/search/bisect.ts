/**
 * The search of a history, as a function of the runs so far. A pass is proof, but a failure may be a flake. So the
 * range is worked out anew after each run, and one late pass undoes every step that rested on a failure there.
 */
import { REPEATS, type Side, weigh } from './evidence.js';
import type { Dating, Range } from './finding.js';
import { type Graph, sideLine, type TrialOutcome } from './trial.js';

/** Where the commits at both ends of a range cannot be run, up to this many of those between them are tried. */
const MOST_STEPPED_OVER = 20;
/** At how many commits a new test must have failed, if there are as many. */
const NEW_SAMPLE = 8;
/** How often a failure must come before a step rests on it, where it may be a flake. */
const DOUBTFUL = 3;

/** A commit's runs. `failed` counts the failures in today's way, and `other` is the state of any other. */
export interface Tally extends Side {
  readonly state: 'pass' | 'fail' | 'other' | 'absent' | 'unfit';
  readonly last: TrialOutcome;
}

export interface RunsSoFar {
  readonly graph: Graph;
  /** By commit, for those that have run. */
  readonly tallies: ReadonlyMap<string, Tally>;
  /** Whether some commit has both passed and failed. */
  readonly flaky: boolean;
}

export type Step = Dating | { readonly kind: 'run'; readonly commit: string; readonly range?: Range | undefined };

type Line = readonly string[];

/** The stretches of untried commits between two places on a line, each as its two neighbours. The longest is first. */
function gapsIn(line: Line, low: number, high: number, { tallies }: RunsSoFar): [number, number][] {
  const gaps: [number, number][] = [];
  for (let start = low, at = low + 1; at <= high; at++) {
    if (at < high && !tallies.has(line[at]!)) continue;
    if (at - start > 1) gaps.push([start, at]);
    start = at;
  }
  return gaps.sort(([a, b], [c, d]) => d - c - (b - a));
}

function middleOf(line: Line, gap: readonly [number, number] | undefined): string | undefined {
  return gap && line[(gap[0] + gap[1]) >> 1];
}

/** The commit that best narrows the range. Those that are stepped over come in stretches, so their ends are found first. */
function probe(line: Line, low: number, high: number, known: RunsSoFar): string | undefined {
  const gaps = gapsIn(line, low, high, known);
  const tried = line.slice(low + 1, high).filter((commit) => known.tallies.has(commit)).length;
  const outer = gaps.find(([start, end]) => start === low || end === high);
  const untried = middleOf(line, outer ?? (tried < MOST_STEPPED_OVER ? gaps[0] : undefined));
  const isDoubtful = (at: number): boolean => {
    const tally = known.tallies.get(line[at]!);
    return tally?.state === 'other' && tally.runs < DOUBTFUL;
  };
  return untried ?? (isDoubtful(high - 1) ? line[high - 1] : undefined);
}

/** Where a merge took the failure over from its other side, the search goes on there. */
function throughMerge(merge: string, parent: string, wanted: Dating['kind'], known: RunsSoFar): Step | undefined {
  for (const side of known.graph.get(merge) ?? []) {
    const line = sideLine(known.graph, side, parent);
    if (line.length < 2) continue;
    if (!known.tallies.has(side)) return { kind: 'run', commit: side };
    const step = nextStep(line, known);
    if (step.kind === 'run' || step.kind === 'commit' || step.kind === wanted) return step;
    if (step.kind === 'unknown' && step.range && known.tallies.get(step.range.from)?.state === 'pass') return step;
  }
  return undefined;
}

function blame(range: Range, known: RunsSoFar): Step {
  const { from: parent, to: commit } = range;
  const [culprit, good] = [known.tallies.get(commit)!, known.tallies.get(parent)!];
  const weight = weigh(culprit, good, known.flaky);
  if (weight === 'hopeless') return { kind: 'unknown', why: 'too-flaky', range };
  if (weight !== 'proven') return { kind: 'run', commit: weight === 'culprit' ? commit : parent, range };
  const before = { passed: good.passed, failed: good.runs - good.passed };
  return { kind: 'commit', commit, parent, there: { passed: 0, failed: culprit.failed }, before };
}

function addedAt(line: Line, at: number, known: RunsSoFar): Step {
  const tried = line.slice(at).filter((commit) => known.tallies.has(commit)).length;
  const sample = tried < NEW_SAMPLE && middleOf(line, gapsIn(line, at, line.length - 1, known)[0]);
  if (sample) return { kind: 'run', commit: sample };
  const step = throughMerge(line[at]!, line[at - 1]!, 'new', known);
  return step ?? { kind: 'new', commit: line[at]!, tried, count: line.length - at };
}

function failsAtStart(commit: string, { tallies, flaky }: RunsSoFar): Step {
  const { runs, state, last } = tallies.get(commit)!;
  if (runs < (flaky ? 3 * REPEATS : REPEATS)) return { kind: 'run', commit };
  const there = { passed: 0, failed: runs };
  return { kind: 'older', commit, there, ...(state === 'other' && { otherwise: last.failure }) };
}

/** What to run next, or what has been found, on a line whose end is thought to fail. */
export function nextStep(line: Line, known: RunsSoFar): Step {
  const { tallies, flaky } = known;
  const states = line.map((commit) => tallies.get(commit)?.state);
  const good = states.lastIndexOf('pass');
  const high = states.indexOf('fail', good + 1);
  if (high < 0) return { kind: 'unknown', why: 'not-in-copy' };
  if (good < 0 && !states[0]) return { kind: 'run', commit: line[0]! };
  if (high === 0) return failsAtStart(line[0]!, known);

  const low = good >= 0 ? good : Math.max(0, states.lastIndexOf('absent', high));
  const range = { from: line[low]!, to: line[high]!, count: high - low };
  const doubted = flaky && tallies.get(range.to)!.runs < DOUBTFUL;
  const commit = doubted ? range.to : probe(line, low, high, known);
  if (commit) return { kind: 'run', commit, range };

  if (good >= 0 && range.count === 1) return throughMerge(range.to, range.from, 'commit', known) ?? blame(range, known);
  if (states[low] === 'absent' && states[low + 1] !== 'unfit') return addedAt(line, low + 1, known);
  if (states[low] === 'other') return failsAtStart(range.from, known);
  const passedOver = line.slice(states[low] === 'unfit' ? low : low + 1, high);
  const obstacles = passedOver.flatMap((at) => (tallies.has(at) ? { commit: at, outcome: tallies.get(at)!.last } : []));
  return { kind: 'unknown', why: 'stepped-over', range, obstacles };
}
