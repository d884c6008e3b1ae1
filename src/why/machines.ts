import { RUN_CONDITIONS } from '../expectations/conditions.js';
import type { Annotations } from '../result/result.js';
import { givenAnnotations } from '../result/run.js';

export interface Difference {
  readonly name: string;
  readonly run: string;
  readonly here: string | null;
}

function describe(annotations: Annotations): Map<string, string | undefined> {
  return new Map([
    ...givenAnnotations(annotations),
    ...RUN_CONDITIONS.map((name) => [name, annotations[`qmexpect.${name}`]] as const),
    ['machine', annotations['qmtest.run.uname']],
  ]);
}

/** How this machine differs from the one that a run was made on, as far as the run recorded it. */
export function differences(recorded: Annotations, own: Annotations): Difference[] {
  const [run, here] = [describe(recorded), describe(own)];
  return [...run]
    .filter(([name, value]) => value !== undefined && value !== here.get(name))
    .map(([name, value]) => ({ name, run: value!, here: here.get(name) ?? null }));
}
