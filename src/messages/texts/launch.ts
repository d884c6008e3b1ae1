import { ANY_RUNNER } from '../../runners/registry.js';

/** Starting a runner: scripts, rechecks and what keeps a run from starting. */
export const launchTexts = {
  noSuchScript: "There is no script '%(name)s'.",
  scriptIgnored: "This run is not what the 'test' script runs, which is: %(script)s\nTo gate that: %(command)s",
  scriptNoRunner: `The script '%(name)s' did not start ${ANY_RUNNER} where qmexpect could see it.`,
  scriptEndedEarly: `The script '%(name)s' ended (%(ending)s), and qmexpect did not see it start ${ANY_RUNNER}. See its output.`,
  unseenRunner:
    "If tests did run, another program started the runner, as Nx's executors and 'ng test' do. qmexpect then has to be in the runner's config.",
  unseenWithoutConfig: 'Otherwise, name the script that starts the runner.',
  addToConfig: 'Add to %(file)s:',
  createConfig: 'Create %(file)s:',
  angularRunnerConfig: 'In angular.json, add to the "options" of the "test" target:',
  moreConfigs: 'And likewise in %(count)d more %(count){config|configs}.',
  joinedWatch:
    "'qmexpect run' runs the tests once, and the script starts its runner in watch mode. Add '--watch=false' to the script.",
  joinedOnlyOnce: 'Another program has started this runner, so qmexpect cannot start it again.',
  joinedWithoutFlags: 'Another program has started the runner, so these had no effect on it: %(flags)s',
  throughJson:
    'Or keep this version, and gate it through its JSON report. To list the failures of today:\n  %(run)s\n  %(accept)s\nThen set these "scripts" in package.json, and have git ignore %(file)s:\n  %(script)s',
  cacheOff: "%(tool)s's cache was off for this run, since %(why)s",
  cacheOffForInputs:
    'it does not know that the tests depend on the list. To bring it back, set in %(file)s:\n  %(lines)s',
  cacheOffForConfig: 'there is no %(file)s at the top, to show that the tests depend on the list.',
  cacheOffForOption: "'%(flag)s' changes which results make a task fail.",
  cacheOffForExpiry: 'an entry has expired, which changes no file: %(place)s',
  cacheOffForNoTests: 'the list may keep every test file from running.',
  affectedWidened: '%(tool)s ran every package and not only the affected ones, since a list may have changed.',
  nothingAffected: 'No test ran, since %(tool)s found nothing affected or had it all in its cache.',
  scriptStepFailed: "The script '%(name)s' failed (%(ending)s) in a step other than its tests. See its output.",
  scriptManyRunners:
    "The script '%(name)s' starts a runner more than once, and only the first can be reached here. Run it whole without targets, or name a script that starts one.",
  scriptNoSocket:
    "'--script' talks to the script's runners through a socket in %(folder)s, and cannot open one (%(detail)s). Set TMPDIR to a short path where that is allowed, or add qmexpect to the runner's config and run the script itself.",
  scriptStoppedHalfway: 'The script stopped at a red step, before it had started all of its runners.',
  packageNamesList:
    "Its config names its own 'outcomes', which a run from the root cannot use. Call that file test-expectations.txt, and take the option out.",

  packagesStopped:
    '%(count)d %(count){package|packages} did not run to the end, since the script stopped at a red one: %(names)s',
  packagesFailed:
    '%(count)d %(count){package|packages} did not run to the end, since a step of the script failed: %(names)s',
  packagesLeftOut:
    '%(count)d %(count){package|packages} did not run, since the script left %(count){it|them} out, as a filter or a cache does: %(names)s',
  nextKeepGoing: 'To run all the tests whatever fails (the steps after them then run too):',
  nextScript: "This is the top of a workspace, with no runner's config. To run the packages as the 'test' script does:",
  scriptCallsUs:
    "A script that '--script' runs must start the runner, but this one calls qmexpect. Run the script itself, or name the one that starts the runner.",
  rootElsewhere:
    "The tests belong to %(folder)s, which holds their results and expectations. Run 'accept' and the other commands there.",

  runnerTooOld:
    'This is %(runner)s %(version)s, and qmexpect works with %(range)s. To upgrade: npm install --save-dev %(wanted)s',
  runnerTooNew:
    'This is %(runner)s %(version)s, and this qmexpect is tested with %(range)s. If anything goes wrong, upgrade qmexpect.',
  stoppedByBail: "The runner's limit on failures stopped the run. To run everything, as 'accept' needs:\n  %(command)s",
  crashInTests:
    'A process ended while %(count){this test|these tests} ran. To keep %(count){it|them} from running, add to %(list)s:',
  crashOutsideTests:
    "A process ended while %(file)s loaded or ran a hook. Mend that, or exclude the file in the runner's config.",
  unhandledInTests:
    'An error that nothing handled came while %(count){this test|these tests} ran, or just after. No entry excuses that. Fix %(count){it|them} or, to keep %(count){it|them} from running, add to %(list)s:',
  unhandledReason: 'throws outside the test',
  crashReason: 'ends its process',
  inexcusableOtherRunner: "This runner reports a hook's failure as a test, and no entry excuses that.",
  skipHasNoEffect: "A SKIP entry keeps no test from running under this 'runner'. Use 'test.skip' in %(file)s.",

  recheckFiles: 'That repeats the %(count)d test %(count){file|files} that had started by then.',
  recheckOtherFiles: 'The runner did not find the same test files as before.',
  recheckSnapshots:
    'The failures in %(file)s are not tried again, since its tests have just written snapshots, which could make them pass. Check those, and run again.',
} as const;
