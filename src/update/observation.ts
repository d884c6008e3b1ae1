import type { Circumstances } from '../expectations/conditions.js';
import type { Expectation } from '../expectations/expectations.js';
import type { Result } from '../result/result.js';

/** One result, with what is needed to judge it again under other entries. */
export interface Observation {
  /** Without the project. */
  readonly id: string;
  /** Only what judging reads; the evidence is dropped. */
  readonly result: Result;
  readonly circumstances: Circumstances;
  /** Under the entries as they are. */
  readonly expectation: Expectation;
  /** The index of its run. */
  readonly run: number;
  /** Tells apart each project of each run. */
  readonly place: string;
}
