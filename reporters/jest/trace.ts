import { join } from 'node:path';
import { RUNNERS } from '../../src/runners/registry.js';
import type { Config } from '@jest/reporters';

/** What the in-worker part saw of one test. */
export interface TestTrace {
  /** What failed around its body in the last attempt: a hook, the `environment` or a `neighbour`. */
  around?: string | undefined;
  /** Whether its body failed. */
  own?: boolean;
  /** How many of the file's failed snapshots are its own. */
  unmatched?: number;
  /** The index in `hooks` of the `beforeAll` that kept it from running. */
  blocker?: number;
  uncaught?: boolean;
  /** Whether it is a `test.failing`. */
  inverted?: boolean;
  /** Whether it was skipped because another test has `.only`. */
  unfocused?: boolean;
  /** The errors of its first attempt, if it had more. */
  firstErrors?: string[];
}

export interface HookTrace {
  readonly type: 'beforeAll' | 'afterAll';
  readonly titles: readonly string[];
  /** 2 for the second suite with these titles. */
  readonly ordinal: number;
  readonly errors: string[];
  unmatched: number;
}

/** What Jest's results leave out. The in-worker part adds it to them as `qmexpect`. */
export interface FileTrace {
  /** How many tests it saw. */
  readonly count: number;
  /** Whether some of them are concurrent. Jest then counts an assertion for whichever test ends next. */
  readonly concurrent: boolean;
  /** The indexes of Jest's results in the order of definition, if they were shuffled. */
  readonly order: readonly number[] | undefined;
  /** By the index of Jest's result, for the tests that did not simply pass. */
  readonly tests: Record<number, TestTrace>;
  readonly hooks: readonly HookTrace[];
  /** Errors that belong to no test or hook for certain. */
  readonly strays: readonly string[];
  /** The titles of each suite that was skipped whole. */
  readonly skipped: readonly (readonly string[])[];
}

/** Whether a reporter is the gate, in either build. */
export function isGate([path]: Config.ReporterConfig): boolean {
  return /[\\/]dist[\\/](?:cjs|esm)[\\/]jest\.js$/.test(path);
}

/** The built in-worker part. */
export const WORKER_NAME: string = RUNNERS.jest.worker;

/** Names the folder that holds the plans of this run. */
export const PLANS_VARIABLE = '__QMEXPECT_PLANS';

/** A worker knows its file by project and path. The name is a hash of them, since a path can be too long for one. */
export function planPath(folder: string, projectId: string, testPath: string): string {
  let [low, high] = [0x811c9dc5, 0x1505];
  for (const character of projectId + testPath) {
    low = Math.imul(low ^ character.codePointAt(0)!, 0x01000193);
    high = Math.imul(high, 33) ^ character.codePointAt(0)!;
  }
  return join(folder, `${(low >>> 0).toString(36)}-${(high >>> 0).toString(36)}.json`);
}
