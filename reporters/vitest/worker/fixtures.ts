/** A fixture's setup runs inside the test's function, so only the fixture itself can tell that it failed. */
import { fixtureFailed, fixtureStarted } from './blame.js';
import type { Task } from './tasks.js';

type Fixture = (context: { task?: Task } | undefined, use: unknown) => unknown;
type Definer = (...definition: unknown[]) => unknown;

const DEFINERS = ['extend', 'override', 'scoped'];
const FIXTURE_OPTIONS = ['auto', 'injected', 'scope'];

function observed(value: unknown): unknown {
  if (typeof value !== 'function') return value;
  const fixture: Fixture = (context, use) => {
    const ready = fixtureStarted(context?.task);
    // A fixture either hands its value to `use` or, when it is defined by name, returns it.
    const hands = typeof use === 'function';
    try {
      const outcome = (value as Fixture)(context, hands ? (given: unknown) => (ready(), (use as Definer)(given)) : use);
      Promise.resolve(outcome).then(hands ? undefined : ready, fixtureFailed);
      return outcome;
    } catch (error) {
      fixtureFailed(error);
      throw error;
    }
  };
  // @vitest/runner's fixture.ts reads a fixture's dependencies from its source.
  return Object.assign(fixture, value, { toString: () => value.toString() });
}

function observedEntry(value: unknown): unknown {
  if (!Array.isArray(value)) return observed(value);
  const [first, options, ...rest] = value as unknown[];
  const hasOptions = typeof options === 'object' && FIXTURE_OPTIONS.some((name) => name in (options ?? {}));
  return hasOptions ? [observed(first), options, ...rest] : value;
}

function observedDefinition(definition: unknown[]): unknown[] {
  const [first, ...rest] = definition;
  if (typeof first !== 'object' || first === null) return definition.map(observed);
  return [Object.fromEntries(Object.entries(first).map(([name, value]) => [name, observedEntry(value)])), ...rest];
}

const observing = new WeakSet<object>();

/** Has `test`, and each one that is derived from it, report on the fixtures that it is given. */
export function observeFixtures<Test>(test: Test): Test {
  if (typeof test !== 'function' || observing.has(test)) return test;
  observing.add(test);
  const methods = test as unknown as Record<string, Definer | undefined>;
  for (const name of DEFINERS) {
    const define = methods[name];
    if (!define) continue;
    methods[name] = function (...definition) {
      return observeFixtures(define.apply(this, observedDefinition(definition)));
    };
  }
  return test;
}
