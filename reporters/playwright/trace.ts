/** What the reporter and its in-worker part tell each other. It travels as an annotation, which the reader takes off. */
export const ANNOTATION = 'qmexpect';

/** To the worker: under an update, this test's snapshots are to stay. */
export const KEEP_SNAPSHOTS = 'keep snapshots';

/** From the worker, with an attempt that has errors: what Playwright's result leaves out. */
export interface Trace {
  /** How many errors there were when the test's body had ended. */
  readonly own: number;
  /** Whether an error arrived that nothing had caught. */
  readonly stray: boolean;
  /** Whether Playwright will not try the test again, whatever its `retries`. */
  readonly final: boolean;
}

/** What a call that is still waiting throws when its test has failed, and Playwright closes the page. */
export const AFTERMATH =
  /: (?:Test ended\.|Test timeout of \d+ms exceeded\.|Target page, context or browser has been closed|net::ERR_ABORTED; maybe frame was detached)/;
