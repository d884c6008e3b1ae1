import type { TestCase, TestModule, TestSuite } from 'vitest/node';
import { messages } from '../../src/messages/catalogue.js';
import type { Resource } from '../../src/result/id.js';
import { failedHooks, hasStarted, traceOf } from './internals.js';
import { isObsoleteSnapshots } from './snapshots.js';

export type Suite = TestSuite | TestModule;
export type Errors = readonly { readonly name?: string; readonly message?: string }[];

function someTest(suite: Suite, holds: (test: TestCase) => boolean): boolean {
  for (const test of suite.children.allTests()) if (holds(test)) return true;
  return false;
}

/** The suite's errors, throw by throw. An empty `AggregateError` leaves none, so one is made for it. */
function throwsOf(suite: Suite, errors: Errors): Errors[] {
  const marks = traceOf(suite)?.marks;
  if (marks && marks.length > 1) {
    return marks
      .slice(1)
      .map((end, index) => errors.slice(marks[index], end))
      .map((own) => (own.length > 0 ? own : [{ name: 'Error', message: messages.causeSilent() }]));
  }
  if (errors.length === 0) return [];
  return failedHooks(suite).length > 1 && errors.length > 1 ? [errors.slice(0, -1), errors.slice(-1)] : [errors];
}

/** A suite has one list of errors, whichever of its steps threw them. This gives each step its own throws. */
export function blameSuite(suite: Suite): [Resource, Errors[]][] {
  const errors = suite.errors().filter((error) => !isObsoleteSnapshots(error));
  if (errors.length > 0 && (!hasStarted(suite) || !someTest(suite, () => true))) return [['load', [errors]]];
  const throws = throwsOf(suite, errors);
  const hooks = failedHooks(suite);
  const setUp = !hooks.includes('beforeAll') && (hooks.includes('afterAll') || someTest(suite, hasStarted));
  const steps: [Resource, Errors[]][] = [
    ['beforeAll', setUp ? [] : throws.slice(0, 1)],
    ['afterAll', setUp ? throws : throws.slice(1)],
  ];
  return steps.filter(([, own]) => own.length > 0);
}
