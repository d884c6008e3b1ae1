/**
 * The in-worker part: a `testRunner` that wraps the project's own, so the environment and preset are untouched. Relies
 * on how jest-runner's runTest.ts calls it.
 */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { TestResult } from '@jest/reporters';
import type { Circus, Config } from '@jest/types';
import type { Plan } from '../../../src/run/gate/plan.js';
import { planPath, PLANS_VARIABLE } from '../trace.js';
import { CircusObserver } from './circus-observer.js';
import { BareFailures, causesIn, keepStacksOfCauses } from './errors.js';
import type { MatcherState } from './snapshots.js';

type ProjectConfig = Config.ProjectConfig & { qmexpectWraps: string };
type Send = (name: string, payload: unknown[]) => unknown;
interface Environment {
  readonly global: Record<symbol, { readonly state?: MatcherState } | undefined>;
  handleTestEvent?: (event: Circus.Event, state: Circus.State) => unknown;
}
type TestRunner = (
  globalConfig: Config.GlobalConfig,
  config: ProjectConfig,
  environment: Environment,
  runtime: unknown,
  path: string,
  send?: Send,
) => Promise<TestResult>;

const MATCHERS = Symbol.for('$$jest-matchers-object');

function readPlan(config: ProjectConfig, testPath: string): Plan | undefined {
  const folder = process.env[PLANS_VARIABLE];
  const path = folder && planPath(folder, config.id, testPath);
  return path && existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Plan) : undefined;
}

/** A worker cannot send a BigInt or a circular value, and Jest 29 then loses the whole file. */
function makeSendable(test: unknown): void {
  const { failureDetails = [] } = (test ?? {}) as { failureDetails?: { message?: string; matcherResult?: unknown }[] };
  failureDetails.forEach((detail, index) => {
    try {
      JSON.stringify(detail);
    } catch {
      failureDetails[index] = { message: detail.message, matcherResult: detail.matcherResult && { pass: false } };
    }
  });
}

const run: TestRunner = (globalConfig, config, environment, runtime, path, send) => {
  const loaded = createRequire(config.qmexpectWraps)(config.qmexpectWraps) as TestRunner & { default?: TestRunner };
  let matchers: { readonly state?: MatcherState } | undefined;
  const observer = new CircusObserver(
    readPlan(config, path),
    () => (matchers ??= environment.global[MATCHERS])?.state ?? {},
  );
  const own = environment.handleTestEvent?.bind(environment);
  const failures = new BareFailures(globalConfig);
  let fault: string | undefined;
  environment.handleTestEvent = (event, state) => {
    try {
      observer.handle(event, state);
      failures.handle(event, state);
      if (event.name === 'test_done') keepStacksOfCauses(event.test);
    } catch (error) {
      // Thrown from here, it would pass for a failure of the test or its file.
      fault ??= String((error as Error | undefined)?.stack ?? error);
    }
    const { test } = event as { test?: Circus.TestEntry };
    return own && test ? observer.inEnvironment(test, () => own(event, state)) : own?.(event, state);
  };
  const sendSafely: Send | undefined = send && ((name, payload) => (makeSendable(payload[1]), send(name, payload)));
  // An `await` would put this function in the stack of every failure that Jest prints.
  return (loaded.default ?? loaded)(failures.config, config, environment, runtime, path, sendSafely).then((result) => {
    const qmexpectCauses = causesIn(result);
    result.testResults.forEach(makeSendable);
    return Object.assign(result, {
      qmexpect: observer.finish(),
      qmexpectFault: fault,
      qmexpectBare: failures.bare,
      qmexpectCauses,
    });
  });
};

export default run;
