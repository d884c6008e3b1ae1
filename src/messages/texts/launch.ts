/** Starting a runner: scripts, rechecks and what keeps a run from starting. */
export const launchTexts = {
  recheckFiles: 'That repeats the %(count)d test %(count){file|files} that had started by then.',
  recheckOtherFiles: 'The runner did not find the same test files as before.',
  recheckSnapshots:
    'The failures in %(file)s are not tried again, since its tests have just written snapshots, which could make them pass. Check those, and run again.',
} as const;
