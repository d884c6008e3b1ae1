import { messages } from '../../messages/catalogue.js';
import { errorMessage, InputError } from '../../messages/error.js';
import { type Failure, type FailureSite, noteFailures, passedOnRetry, untestedResult } from '../../result/failure.js';
import { childId, fileId, namesakeCounter, type Resource, resourceId } from '../../result/id.js';
import { Result } from '../../result/result.js';
import { shorten, stripColour } from '../../result/text.js';
import { noteFormer } from '../former-ids.js';
import { isJestCrash, jestHookIn, parseJestFailure } from '../jest-failure.js';
import { isPlainAssertion } from '../vitest-failure.js';

/** One test in Jest's JSON report, whose shape Vitest's follows. */
export interface ReportedTest {
  readonly ancestorTitles: readonly string[];
  readonly title: string;
  readonly status: string;
  readonly failureMessages?: readonly string[] | null;
  readonly failureDetails?: readonly ({ readonly matcherResult?: unknown } | null)[];
  readonly duration?: unknown;
  readonly invocations?: unknown;
}

export interface ReportedFile {
  /** An absolute path on the machine that ran it. */
  readonly name: string;
  readonly status?: unknown;
  readonly message?: string | null;
  readonly assertionResults: readonly ReportedTest[];
}

export interface JsonReport {
  readonly testResults: readonly ReportedFile[];
  readonly success: boolean;
  readonly startTime?: unknown;
  readonly wasInterrupted?: unknown;
  readonly snapshot?: { readonly failure?: unknown } | null;
  readonly numTotalTestSuites?: unknown;
  readonly numFailedTestSuites?: unknown;
  readonly numFailedTests?: unknown;
  /** Only Jest's has it. */
  readonly numRuntimeErrorTestSuites?: unknown;
}

const STATUSES: readonly unknown[] = ['passed', 'failed', 'pending', 'skipped', 'todo', 'disabled', 'focused'];

const isText = (value: unknown): boolean => typeof value === 'string';
const all = (list: unknown, holds: (item: never) => boolean): boolean =>
  Array.isArray(list) && (list as never[]).every(holds);

function isTest(test: Partial<ReportedTest> | null): boolean {
  const { ancestorTitles, title, status, failureMessages } = test ?? {};
  return (
    all(ancestorTitles, isText) && isText(title) && STATUSES.includes(status) && all(failureMessages ?? [], isText)
  );
}

function isFile(file: Partial<ReportedFile> | null): boolean {
  return isText(file?.name) && isText(file?.message ?? '') && all(file?.assertionResults, isTest);
}

/** The report in a text that starts as a JSON object, or nothing if the text stops early. */
export function parseReport(text: string, file: string): JsonReport | undefined {
  let report: Partial<JsonReport>;
  try {
    report = JSON.parse(text) as typeof report;
  } catch (error) {
    const detail = errorMessage(error);
    const position = Number(/position (\d+)/.exec(detail)?.[1]);
    if (detail.includes('end of JSON') || position >= text.trimEnd().length) return undefined;
    const line = position >= 0 ? text.slice(0, position).split('\n').length : undefined;
    throw new InputError(messages.badJson({ detail: shorten(detail.replace(/\s+/g, ' '), 200) }), { file, line });
  }
  if (!('testResults' in report)) throw new InputError(messages.notResults(), { file });
  if (typeof report.success === 'boolean' && all(report.testResults, isFile)) return report as JsonReport;
  throw new InputError(messages.badReport(), { file });
}

export type ReportingRunner = 'vitest' | 'jest';

interface Site extends Omit<FailureSite, 'letter'> {
  /** Whether each test's titles start with a blank one, as Vitest 1 writes for the file itself. */
  readonly hasBlankTitles: boolean;
}

/**
 * The report words some failures otherwise than a live run does. Their signatures get a letter of their own, so the two
 * are never compared.
 */
const OWN_LETTER = { vitest: 'w', jest: 'k' } as const;
/** The function that throws for a custom matcher. */
const VITEST_MATCHER = /(?:__VITEST_EXTEND_ASSERTION__|expectWrapper)$/;
const JEST_FILE_ERROR = '● Test suite failed to run';

function failuresOf({ failureMessages, failureDetails }: ReportedTest, runner: ReportingRunner): Failure[] {
  return (failureMessages ?? []).map((text, index) => {
    if (runner === 'jest') return parseJestFailure(text, Boolean(failureDetails?.[index]?.matcherResult));
    const { name, message, frames, ...parsed } = parseJestFailure(text);
    const assertion = parsed.assertion || isPlainAssertion(message) || VITEST_MATCHER.test(frames[0]?.method ?? '');
    return {
      name,
      message,
      assertion,
      frames,
      summary: assertion ? message.replace(' // Object.is equality', '') : undefined,
    };
  });
}

/** A `pending` test was skipped under Jest, and never finished under Vitest. */
export function isLost({ status }: ReportedTest, runner: ReportingRunner): boolean {
  return runner === 'vitest' && status === 'pending';
}

function testResult(id: string, test: ReportedTest, runner: ReportingRunner, site: Site): Result {
  const { status, duration, invocations } = test;
  if (status !== 'passed' && status !== 'failed')
    return untestedResult(id, { todo: status === 'todo', lost: isLost(test, runner) });
  const result = new Result('test', id, 'PASS', {
    [Result.DURATION]: String(typeof duration === 'number' ? Math.round(duration) : 0),
  });
  const failures = failuresOf(test, runner);
  const letter = OWN_LETTER[runner];
  if (status === 'passed') {
    const retries = typeof invocations === 'number' ? invocations - 1 : failures.length;
    return retries > 0
      ? passedOnRetry(noteFailures(result, failures.slice(0, 1), { ...site, letter }), retries)
      : result;
  }
  const text = test.failureMessages?.join('\n') ?? '';
  const hook = /_callCircusHook|callSuiteHook/.test(text) ? 'beforeEach or afterEach' : undefined;
  noteFailures(result, failures, { ...site, hook, letter: runner === 'jest' && !hook ? 'j' : letter });
  if (jestHookIn(text) === 'beforeAll') {
    // The report does not say which suite's hook it was.
    const setup = new Result('resource_setup', resourceId(id, 'beforeAll'), 'ERROR', result.annotations);
    setup.cause = result.cause.replace(hook!, 'beforeAll');
    return noteFormer(setup, { ...result.toJSON(), signed: true });
  }
  if (hook) result.set(Result.AROUND, failures.length > 1 ? 'also' : 'only');
  return text.includes('Unexpected .only modifier')
    ? result.set(Result.INEXCUSABLE, messages.inexcusableOnly())
    : result;
}

/** What failed outside the file's tests, going by what became of them. */
function resourceOf(file: ReportedFile, runner: ReportingRunner): Resource | undefined {
  const { status, message, assertionResults: tests } = file;
  if (status !== 'failed') return undefined;
  if (tests.length === 0) return 'load';
  if (runner === 'jest' || !message || /obsolete snapshot/i.test(message)) return undefined;
  return tests.some((test) => test.status === 'passed' || test.status === 'failed') ? 'afterAll' : 'beforeAll';
}

/** One file's results, and whether it failed in a way that none of them shows. */
export function fileResults(
  file: ReportedFile,
  runner: ReportingRunner,
  site: Site,
): { results: Result[]; hidden: boolean; crashed: boolean } {
  const id = fileId(site.path);
  const unique = namesakeCounter();
  const storedUnique = namesakeCounter();
  const results = file.assertionResults.map((test) => {
    const titles = [...test.ancestorTitles, test.title];
    const result = testResult(
      unique(titles.slice(site.hasBlankTitles ? 1 : 0).reduce(childId, id)),
      test,
      runner,
      site,
    );
    // Entries that were accepted with that title as `<empty>` still hold.
    return site.hasBlankTitles
      ? noteFormer(result, { ...result.toJSON(), id: storedUnique(titles.reduce(childId, id)) })
      : result;
  });
  const message = stripColour(file.message ?? '');
  if (runner === 'vitest' && results.length === 0 && !message) {
    // From version 5, the status tells a worker that died from a file that has only a `describe.todo`.
    const empty = new Result('resource_setup', resourceId(id, 'load')).setOutcome(
      'ERROR',
      messages.causeNoTestsListed(),
    );
    return { results: [empty], hidden: false, crashed: file.status === 'failed' };
  }
  const resource = resourceOf(file, runner);
  if (!resource) {
    const shown = file.assertionResults.some(({ status }) => status === 'failed');
    const more = runner === 'jest' ? message.includes(JEST_FILE_ERROR) : message !== '';
    return { results, hidden: file.status === 'failed' && (!shown || more), crashed: false };
  }
  const failure = parseJestFailure(message.replace(JEST_FILE_ERROR, '').replace(/^ {4}(?!at )/gm, ''));
  const result = new Result(resource === 'afterAll' ? 'resource_cleanup' : 'resource_setup', resourceId(id, resource));
  noteFailures(result, message ? [failure] : [], { ...site, letter: OWN_LETTER[runner] });
  const crashed = runner === 'jest' && isJestCrash(message);
  if (crashed) result.set(Result.INEXCUSABLE, messages.inexcusableCrash());
  return { results: [...results, result], hidden: false, crashed };
}
