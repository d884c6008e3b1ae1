import { messages } from '../../messages/catalogue.js';
import { errorMessage, InputError } from '../../messages/error.js';
import { shorten } from '../../result/text.js';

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
