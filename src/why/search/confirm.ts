/** When repeated runs are enough to blame a commit. */
import type { Counts } from './finding.js';

/** How often each side of a finding runs. Five failures against five passes are luck once in 252 times. */
export const REPEATS = 5;
/** A test that is known to be flaky offers many wrong commits in turn, so each must clear a higher bar. */
const ODDS_WHEN_FLAKY = 1 / 10_000;
const MOST_REPEATS = 30;

export interface Side extends Counts {
  readonly runs: number;
}

/** Fisher's exact test: the chance that every pass would fall to the parent, if both sides were alike. */
function luck(culprit: Side, parent: Side): number {
  let chance = 1;
  for (let pass = 0; pass < parent.passed; pass++)
    chance *= (parent.runs - pass) / (parent.runs + culprit.failed - pass);
  return chance;
}

/** Which side must run again, if the runs so far neither prove the case nor are all that it is worth. */
export function weigh(culprit: Side, parent: Side, flaky: boolean): 'culprit' | 'parent' | 'proven' | 'hopeless' {
  // In rounds, since a change of sides costs a checkout and perhaps a build.
  const round = Math.ceil(Math.min(culprit.runs, parent.runs) / REPEATS) * REPEATS;
  if (culprit.runs < round) return 'culprit';
  if (parent.runs < round) return 'parent';
  const clean = !flaky && culprit.failed >= REPEATS && parent.passed === parent.runs;
  if (clean || luck(culprit, parent) <= ODDS_WHEN_FLAKY) return 'proven';
  if (round >= MOST_REPEATS) return 'hopeless';
  return culprit.runs <= parent.runs && culprit.runs === round ? 'culprit' : 'parent';
}
