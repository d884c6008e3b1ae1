/** The messages that are about one runner. They are part of the catalogue. */
export const runnerTexts = {
  causeNeighbour: 'Jest gave it the failed snapshot of a concurrent test: %(cause)s',
  redInJest: 'qmexpect found the run red. Its report says why.',
  problemEntriesChanged:
    "The entries of %(count)d test %(count){file have|files have} changed, and Jest did not run %(count){it|them}, such as %(file)s. A reporter cannot add files: wrap the config in 'withQmexpect', or use 'npx qmexpect run'.",
} as const;
