import type { Circumstances } from '../expectations/conditions.js';
import type { Expectation } from '../expectations/expectations.js';
import type { Result } from '../result/result.js';
import { judge, type ResultVerdict } from '../verdict/judge.js';
import { allowsStop } from '../verdict/judge-result.js';

/** One result, with what is needed to judge it again under other entries. */
export interface Observation {
  /** Without the project. */
  readonly id: string;
  /** Only what judging reads; the evidence is dropped. */
  readonly result: Result;
  readonly circumstances: Circumstances;
  /** Under the entries as they are. */
  readonly expectation: Expectation;
  /** Whether `strict` needs an entry to allow it. */
  readonly stopped?: boolean;
  /** The index of its run. */
  readonly run: number;
  /** Tells apart each project of each run. */
  readonly place: string;
}

/** Its verdict under what some entries expect. */
export function verdictOf({ result, stopped }: Observation, expectation: Expectation): ResultVerdict {
  return stopped && !allowsStop(expectation) ? 'stopped' : judge(result, expectation);
}
