/** Causes of results, and what the reporters find wrong with a run. */
export const gateTexts = {
  internalError: 'qmexpect itself failed, so it excuses nothing more. Please report this:\n%(detail)s',
  unknownInternals:
    'qmexpect does not know the internals of this %(runner)s (%(detail)s), so nothing is excused. Upgrade qmexpect, or use a supported version.',
  streamFailed: "The stream '%(stream)s' failed: %(detail)s",
  resultsReplaced:
    "Another run in this folder has replaced %(file)s. This verdict stands, but that file now holds the other run. Give each run its own '--output'.",

  causeException: 'An exception occurred.',
  causeExitCode: '%(program)s exited with code %(code)d.',
  causeSignal: '%(program)s was ended by the signal %(signal)s.',
  causeResource: 'It did not run, since a hook or setup before it failed.',
  causeSkipped: 'The test was skipped.',
  causeTodo: 'The test is still to be written.',
  causeUnfocused: "The test was skipped, since another in its file has '.only'.",
  causeUncollected:
    "Git tracks this file and it is named like the other tests, but the runner's config does not collect it.",
  causeGone: 'The test passed in the baseline, and this run does not have it.',
  causeInverted: 'The test passed in the baseline, and is now marked to fail.',
  causeLost: 'The run ended before the test had a result.',
  causeUnfinished: 'The test did not finish.',
  causeSilent: 'It failed without an error.',
  causeFixture: 'A fixture failed: %(cause)s',
  causeCleanup: 'The cleanup after the test failed: %(cause)s',
  annotationCut: '[%(count)d characters left out]',
  excusedNote: 'expected %(outcome)s',

  inexcusableOnly: "'.only' is not allowed here.",
  inexcusableInverted: "It passes now, though it is marked to fail. Remove '%(mark)s' from the test.",
  inexcusableOurs: "It is qmexpect's own part that did not load in the worker. Please report this.",
  inexcusableUncaught: 'An uncaught error arrived while it ran, and may belong to another test.',
  inexcusableCrash: 'Its worker crashed. A SKIP entry keeps a test that crashes from running.',

  thisRun: 'The run',
  shardName: 'Shard %(shard)s',
  shardSource: 'Shard %(shard)s (%(file)s)',
  problemUnhandled: 'Unhandled error outside any test: %(detail)s',
  problemRunnerFailed:
    '%(runner)s failed for a reason that is no test result, such as coverage, snapshots, global setup or another reporter. See its output.',
  problemSnapshots: 'Obsolete snapshots in %(file)s. Update the snapshots to remove them.',
  problemLate: '%(id)s failed after it had ended, so it lacks an await: %(detail)s',
  snapshotsKept:
    "The update left the snapshots of %(count)d listed %(count){failure|failures} alone, such as %(id)s. To update those of a test, delete its entry (%(place)s) and run with '-u' again.",
  presetUnreadable:
    "The preset '%(preset)s' may list reporters, and qmexpect could not read it: %(detail)s\nGive the config its own 'reporters'.",
  problemFalseStart: 'The runner failed before it ran any test. See its output.',
  noticeTaskInputs: '%(tool)s will replay this run even after the list has changed. Set in %(file)s: %(lines)s',
  noticeTaskExpiry:
    "%(tool)s will replay this run even after an entry has expired. Run '%(command)s' in CI too, outside %(tool)s.",
  problemRefused: 'The run did not happen. %(problem)s',
  problemLaterRefused:
    "The last 'qmexpect run' stopped at an error before it ran any test, so these results are of the run before it. Run it again.",
  problemEarlyExit: 'The process exited before the run ended.',
  problemBlobName: "The blob reports do not say which shards they are. Run each shard with qmexpect and '--shard'.",
} as const;
