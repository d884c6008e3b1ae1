import { messages } from '../messages/catalogue.js';
import { resourceId, resourceOf } from './id.js';
import { abridge, escapeMarkup, sentence, stripColour } from './text.js';
import { resultToXml } from './xml.js';

/** In the order in which reports list them. */
export const OUTCOMES = ['ERROR', 'FAIL', 'UNTESTED', 'PASS'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export const KINDS = ['test', 'resource_setup', 'resource_cleanup'] as const;
export type Kind = (typeof KINDS)[number];

/** Names to plain text. A value is never markup. */
export type Annotations = Record<string, string>;

/** The stored form of a result. */
export interface ResultData {
  kind: Kind;
  id: string;
  outcome: Outcome;
  annotations: Annotations;
}

/** How a program ended, as `spawnSync` or a child process's `exit` event tells it. */
export interface ExitStatus {
  readonly status: number | null;
  readonly signal?: string | null;
}

export function isFailure(outcome: string): boolean {
  return outcome === 'FAIL' || outcome === 'ERROR';
}

/** What became of one test, or of the setup or cleanup that tests depend on. */
export class Result implements ResultData {
  static readonly CAUSE = 'qmtest.cause';
  static readonly EXCEPTION = 'qmtest.exception';
  static readonly TRACEBACK = 'qmtest.traceback';
  static readonly TARGET = 'qmtest.target';
  /** The id of the resource result that kept this test from running. */
  static readonly RESOURCE = 'qmtest.resource';
  static readonly EXPECTED = 'qmexpect.expected';
  static readonly ACTUAL = 'qmexpect.actual';
  static readonly DIFF = 'qmexpect.diff';
  /** `path:line:column` of the failure, relative to the root. */
  static readonly LOCATION = 'qmexpect.location';
  /** Milliseconds. */
  static readonly DURATION = 'qmexpect.duration';
  static readonly SIGNATURE = 'qmexpect.signature';
  /** On a PASS: how many attempts failed first. The other annotations then describe the first failure. */
  static readonly FLAKY = 'qmexpect.flaky';
  /** A hook or a fixture of the test failed: `only` that, or `also` the test's body. */
  static readonly AROUND = 'qmexpect.around';
  /** Why no entry may excuse this failure. */
  static readonly INEXCUSABLE = 'qmexpect.inexcusable';
  /**
   * Why a test that the call had not left out did not run: `skip`, `todo`, `blocked` by another's failure, or else, on
   * a result that stands for what
   * is missing, `file` or `gone`.
   */
  static readonly UNRUN = 'qmexpect.unrun';
  /** On an UNTESTED: it had a SKIP entry when the run was made. */
  static readonly HELD_BACK = 'qmexpect.heldBack';
  /** It has a SKIP entry, and ran because of `--unskip`. */
  static readonly UNSKIPPED = 'qmexpect.unskipped';
  /** On a PASS: the test is marked to fail, and did. */
  static readonly INVERTED = 'qmexpect.inverted';
  /** On each run of a test after its first, where the runner was told to repeat it: its number, from 1. */
  static readonly REPEAT = 'qmexpect.repeat';
  /** How many assertions the test made. Absent where the runner cannot tell. */
  static readonly ASSERTIONS = 'qmexpect.assertions';
  /** Under `check --repeat`: the outcomes of its further runs, as in `PASS FAIL`, and why the last that failed did. */
  static readonly REPEATS = 'qmexpect.repeats';
  static readonly REPEAT_CAUSE = 'qmexpect.repeats.cause';
  /** Paths of attached files, one a line, relative to the root. */
  static readonly ATTACHMENTS = 'qmexpect.attachments';
  /** In a merged run: the annotations of the result's own run that the others do not share, as JSON. */
  static readonly ORIGIN = 'qmexpect.origin';

  kind: Kind;
  id: string;
  outcome: Outcome;
  readonly annotations: Annotations;

  constructor(kind: Kind, id: string, outcome: Outcome = 'PASS', annotations: Annotations = {}) {
    this.kind = kind;
    this.id = id;
    this.outcome = outcome;
    this.annotations = annotations;
  }

  static fromJSON({ kind, id, outcome, annotations }: ResultData): Result {
    return new Result(kind, id, outcome, { ...annotations });
  }

  /** Text as HTML that shows it unchanged. */
  static quote(text: string): string {
    return `<pre>${escapeMarkup(text)}</pre>`;
  }

  get cause(): string {
    return this.get(Result.CAUSE) ?? '';
  }

  set cause(cause: string) {
    this.set(Result.CAUSE, cause);
  }

  setOutcome(outcome: Outcome, cause?: string, annotations: Annotations = {}): this {
    this.outcome = outcome;
    if (cause) this.cause = cause;
    return this.annotate(annotations);
  }

  fail(cause?: string, annotations?: Annotations): this {
    return this.setOutcome('FAIL', cause, annotations);
  }

  /** Adds annotations, passing over those that are undefined. */
  annotate(annotations: Readonly<Record<string, string | undefined>>): this {
    for (const [name, value] of Object.entries(annotations)) if (value !== undefined) this.set(name, value);
    return this;
  }

  noteException(error: unknown, { cause, outcome = 'ERROR' }: { cause?: string; outcome?: Outcome } = {}): this {
    const stack = (error as { stack?: unknown } | null | undefined)?.stack;
    const frames = typeof stack === 'string' ? stack.split('\n').filter((line) => /^\s+at /.test(line)) : [];
    return this.setOutcome(outcome, cause ?? messages.causeException(), {
      [Result.EXCEPTION]: String(error),
      [Result.TRACEBACK]: frames.map((frame) => frame.trim()).join('\n'),
    });
  }

  /** Fails the result unless the program ended well, and says whether it did. */
  checkExitStatus(
    prefix: string,
    program: string,
    { status, signal }: ExitStatus,
    nonZeroOk: boolean = false,
  ): boolean {
    if (status === null) {
      const name = signal ?? '?';
      this.fail(sentence(messages.causeSignal({ program, signal: name })), { [`${prefix}signal`]: name });
      return false;
    }
    if (status === 0 || nonZeroOk) return true;
    this.fail(sentence(messages.causeExitCode({ program, code: status })), { [`${prefix}exit_code`]: String(status) });
    return false;
  }

  get(name: string): string | undefined {
    return this.has(name) ? this.annotations[name] : undefined;
  }

  /** Stores the value without colour codes. A long one keeps its head and tail. */
  set(name: string, value: string): this {
    const text = abridge(stripColour(value));
    // Assignment would take the name `__proto__` for something else.
    Object.defineProperty(this.annotations, name, {
      value: text,
      enumerable: true,
      writable: true,
      configurable: true,
    });
    return this;
  }

  has(name: string): boolean {
    return Object.hasOwn(this.annotations, name);
  }

  delete(name: string): boolean {
    return this.has(name) && delete this.annotations[name];
  }

  keys(): string[] {
    return Object.keys(this.annotations);
  }

  entries(): [name: string, value: string][] {
    return Object.entries(this.annotations);
  }

  [Symbol.iterator](): Iterator<[name: string, value: string]> {
    return this.entries().values();
  }

  toJSON(): ResultData {
    return { kind: this.kind, id: this.id, outcome: this.outcome, annotations: this.annotations };
  }

  /** A `<result>` element of a QMTest results file. */
  toXML(): string {
    return resultToXml(this.id, this.kind, this.outcome, this.annotations);
  }
}

/** The id under which a result is listed. QMTest's resources share names with tests, so they gain a marker. */
export function listedId({ kind, id }: Pick<ResultData, 'kind' | 'id'>): string {
  if (kind === 'test' || resourceOf(id)) return id;
  return resourceId(id, kind === 'resource_setup' ? 'beforeAll' : 'afterAll');
}
