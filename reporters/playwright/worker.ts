/**
 * The in-worker part, which Node loads ahead of Playwright's worker. It listens to what that sends the runner, and so
 * relies on the messages of lib/worker/workerProcessEntry.js.
 */
import { createRequire } from 'node:module';
import { AFTERMATH, ANNOTATION, KEEP_SNAPSHOTS, type Trace } from './trace.js';

interface Annotation {
  readonly type: string;
  readonly description?: string;
}

interface TestInfo {
  readonly annotations: Annotation[];
  readonly errors: readonly unknown[];
  readonly _hasNonRetriableError: boolean;
  readonly _onDidFinishTestFunctionCallbacks: Set<() => void>;
}

interface Message {
  readonly params?: { readonly method?: string; readonly params: { annotations: readonly Annotation[] } };
}

interface Expect {
  expectConfig(): { readonly updateSnapshots: string };
  setExpectConfig(config: object): void;
}

function observe(entry: string, send: NonNullable<typeof process.send>): void {
  const load = createRequire(entry);
  const expect = (): Expect => load('../matchers/expect.js') as Expect;
  let globals: { currentTestInfo(): TestInfo } | undefined;

  let attempt: { readonly info: TestInfo; own?: number; stray: boolean } | undefined;
  let listening = false;

  function strayed(error: unknown): void {
    if (!attempt) return;
    const { own = attempt.info.errors.length } = attempt;
    attempt.stray ||= !(own > 0 && error instanceof Error && AFTERMATH.test(error.message));
  }

  function begin(): void {
    // Playwright's own resolver sees each `load`, even of a module that is there, and is slow.
    globals ??= load('../globals.js') as NonNullable<typeof globals>;
    const info = globals.currentTestInfo();
    const started: typeof attempt = { info, stray: false };
    info._onDidFinishTestFunctionCallbacks.add(() => (started.own = info.errors.length));
    // Not before Playwright has listeners of its own, since one of these keeps Node from ending the process.
    if (!listening)
      process.prependListener('unhandledRejection', strayed).prependListener('uncaughtException', strayed);
    listening = true;
    const mark = info.annotations.findIndex(
      ({ type, description }) => type === ANNOTATION && description === KEEP_SNAPSHOTS,
    );
    if (mark >= 0) {
      info.annotations.splice(mark, 1);
      expect().setExpectConfig({ ...expect().expectConfig(), updateSnapshots: 'none' });
    }
    attempt = started;
  }

  function hear({ params: event }: Message): void {
    if (event?.method === 'testBegin') begin();
    if (event?.method !== 'testEnd' || !attempt) return;
    const { info, own = 0, stray } = attempt;
    attempt = undefined;
    if (info.errors.length === 0) return;
    const trace: Trace = { own, stray, final: info._hasNonRetriableError };
    event.params.annotations = [...event.params.annotations, { type: ANNOTATION, description: JSON.stringify(trace) }];
  }

  process.send = function (this: unknown, ...args: unknown[]): boolean {
    try {
      hear(args[0] as Message);
    } catch {
      // A failure then comes without a trace, and the reporter excuses nothing.
    }
    return Reflect.apply(send, process, args) as boolean;
  };
}

// A process that a test forks gets the arguments of its parent.
process.execArgv = process.execArgv.filter((arg) => arg !== `--require=${__filename}`);
const [, entry = ''] = process.argv;
if (process.send && entry.endsWith('workerProcessEntry.js')) observe(entry, process.send);
