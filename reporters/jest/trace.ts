import { join } from 'node:path';

/** What the in-worker part saw of one test. */
export interface TestTrace {
  /** Its place in the file, in definition order. */
  readonly order: number;
  /** `beforeEach` or `afterEach`, if one failed in the last attempt. */
  hook?: string;
  /** The index in `hooks` of the `beforeAll` that kept it from running. */
  blocker?: number;
  uncaught?: boolean;
  /** The errors of its first attempt, if it had more. */
  firstErrors?: string[];
}

export interface HookTrace {
  readonly type: 'beforeAll' | 'afterAll';
  readonly titles: readonly string[];
  /** 2 for the second suite with these titles. */
  readonly ordinal: number;
  readonly errors: string[];
}

/** What Jest's results leave out. The in-worker part adds it to them as `qmexpect`. */
export interface FileTrace {
  /** In the order of Jest's results. */
  readonly tests: readonly TestTrace[];
  readonly hooks: readonly HookTrace[];
  /** Errors that belong to no test or hook for certain. */
  readonly strays: readonly string[];
  /** The titles of each suite that was skipped whole. */
  readonly skipped: readonly (readonly string[])[];
}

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
