import type { TestModule, TestProject } from 'vitest/node';
import { SEPARATOR } from '../../src/result/id.js';
import { checkerOf } from './internals.js';

/** Follows the file in the ids of its type tests, where the same file also runs. */
export const TYPES = `${SEPARATOR}<types>`;

export function isTypeTest(module: TestModule): boolean {
  return (module.meta() as { typecheck?: boolean }).typecheck === true;
}

export function isTypeTwin(module: TestModule): boolean {
  return isTypeTest(module) && module.project.matchesTestGlob(module.moduleId);
}

/** The type errors that were excused, for each run of the checker. Watch mode has many. */
const excused = new WeakMap<object, number>();
const watched = new WeakSet<TestProject>();

/**
 * When the type checker exits red and no test has failed, Vitest reports its whole output as an error. That must not
 * happen if the excused errors are all that it printed.
 */
export function excuseTypeErrors(module: TestModule, count: number): void {
  if (!isTypeTest(module)) return;
  const checker = checkerOf(module.project);
  // Blob reports are merged without one.
  if (!checker) return;
  excused.set(checker.getResult(), (excused.get(checker.getResult()) ?? 0) + count);
  if (watched.has(module.project)) return;
  watched.add(module.project);
  const getExitCode = checker.getExitCode.bind(checker);
  checker.getExitCode = () =>
    checker.getOutput().match(/^(?:\S.*: )?error TS\d+:/gm)?.length === (excused.get(checker.getResult()) ?? -1)
      ? false
      : getExitCode();
}
