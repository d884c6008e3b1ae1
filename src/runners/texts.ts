/** The messages that are about one runner. They are part of the catalogue. */
export const runnerTexts = {
  causeNeighbour: 'Jest gave it the failed snapshot of a concurrent test: %(cause)s',
  reportersReplaced:
    "This run is not gated, since '--reporters' replaces those of the config. Put '--reporters=qmexpect/jest' before the others.",
  redInJest: 'qmexpect found the run red. Its report says why.',
  problemEntriesChanged:
    "The entries of %(count)d test %(count){file have|files have} changed, and Jest did not run %(count){it|them}, such as %(file)s. A reporter cannot add files: wrap the config in 'withQmexpect', or use 'npx qmexpect run'.",
  skippedNote: 'qmexpect: it has a SKIP entry, or was not asked for',
  causeMarkedToFail: 'Expected to fail, but passed.',
  causeWaiting: '%(cause)s, %(call)s',
  causeSerial: 'It comes after a failure in its serial group: %(id)s',
  inexcusableAround:
    "It is not the test's own failure: a hook, a fixture or the worker failed. Mend that, or give the test a SKIP entry.",
  problemOutsideTests: 'Playwright met an error outside any test: %(detail)s',
  problemDependents:
    '%(count)d %(count){test|tests} did not run, since a project that %(count){it depends|they depend} on failed. Mend or list that failure, and run again.',
  problemFlakyForbidden:
    "%(id)s is flaky, which Playwright's 'failOnFlakyTests' makes red until a run has an entry for it.",
  problemOnlyChanged:
    "The entries of %(count)d test %(count){file have|files have} changed, and '--only-changed' did not run %(count){it|them}, such as %(file)s. Leave that flag out, or use 'npx qmexpect run'.",
  playwrightCannotShuffle:
    "Playwright %(version)s cannot shuffle its tests. Upgrade it, or leave out '--random' and '--seed'.",
} as const;

/** For the hook of a script, which cannot afford the catalogue. */
export function notGated(title: string, version: string, oldest: string): string {
  return `qmexpect: ${title} ${version} is older than ${oldest}, so it runs as an ordinary step and nothing of it is excused.`;
}

export function cannotConnect(detail: string): string {
  return `qmexpect: The runner cannot reach 'qmexpect run --script' (${detail}), as in a sandbox that denies sockets. Add qmexpect to the runner's config, and run the script itself.`;
}
