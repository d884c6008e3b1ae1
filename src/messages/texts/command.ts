import { ANY_RUNNER, RUNNER_NAMES } from '../../runners/registry.js';

/** `run`, `ls`, targets and databases. */
export const commandTexts = {
  noRunner: `No test runner is installed for %(root)s. Install the project's packages, or ${ANY_RUNNER}.`,
  runnerMissing: "The package '%(runner)s' is not installed for %(root)s. Install it, or name another runner.",
  bothRunners: 'Several test runners are installed. Choose one with %(flags)s.',
  noWatch:
    "'qmexpect run' runs the tests once. For watch mode, add qmexpect to the runner's config and start the runner itself.",
  unknownRunnerOption: "The runner has no option '%(name)s'.",
  conflict: "'%(one)s' and '%(other)s' cannot be used together. Leave one out.",
  concurrencyWithTargets: "'--concurrency' cannot be used with '--targets'. Give each target its 'processes' instead.",
  outcomesDescriptor: "Found '%(found)s', which must name one file, as in 'results(file=\"last-night.jsonl\")'.",
  badContextLine: "The line is no context property. Write 'name=value', or start a comment with '#'.",
  contextExport: "'export' counts as part of the name. Remove it, unless that is meant.",
  contextQuotes: 'The quotes count as part of the value. Remove them, unless that is meant; spaces need none.',
  contextComment: "What follows '#' counts as part of the value. Give a comment a line of its own.",
  contextValue: '[context %(name)s]',

  randomSeed: "The order is random. To repeat it, use '--seed %(seed)d'.",
  provisional: "In this run the runner shows every failure as skipped. Go by qmexpect's report at the end.",
  rechecking: 'Running %(count)d failed %(count){test|tests} again, try %(round)d of %(times)d.',
  recheckUnsound: 'Something else went wrong in that try (%(ending)s), so its passes do not count.',
  rerunGone: 'Not run again, since it is no longer there: %(id)s',
  rerunUnsettled: "'--rerun' cannot make this run green, so run all the tests. %(file)s says: %(problem)s",
  nothingChosen: 'No test is chosen by %(flags)s, so nothing was run.',
  nothingToRerun: 'There is nothing in %(file)s to run again.',

  endedWithCode: 'exit code %(code)d',
  endedBySignal: 'signal %(signal)s',
  interrupted: 'The run was stopped by %(signal)s.',
  runnerNeverBegan: 'The runner ended (%(ending)s) before it ran any test. See its output.',
  collectionFailed: 'The runner ended (%(ending)s) before it had listed the tests. See its output.',
  chosenVanished:
    'This test was chosen, but the runner did not find it again. Its title may vary from run to run: %(id)s',

  noTargets: 'The file names no target. Write one a line, as in \'ssh(host="builder")\'.',
  unknownTarget: "There is no kind of target called '%(name)s'. Write local, ssh or command.",
  repeatedTarget: "There is already a target called '%(name)s'. Give each its own 'name'.",
  targetNeeds: "The target needs a '%(name)s'.",
  notHost: 'Found %(found)s where the name of a host belongs.',
  unclosedQuote: 'A quote is not closed in %(found)s.',
  onTarget: "Target '%(target)s': %(problem)s",
  targetDied: 'It ended (%(ending)s) before its shard was done. See its output.',
  targetsMissed:
    'No target ran %(count)d test %(count){file|files}, such as %(file)s. Give them all the same checkout and the same runner.',
  targetNoInput:
    "No job arrived on standard input. 'qmexpect run --targets' starts this command, and its launcher must pass the input on, as 'docker exec -i' does.",
  targetVersion:
    'This target has qmexpect %(here)s, but the run was started by %(there)s. Install the same version on both.',

  noSuchTest: "There is no test '%(id)s'.",
  noSuchSuite: "There is no suite '%(id)s'.",
  noSuchResource: "There is no resource '%(id)s'.",
  noSuchItem: "There is no test or suite '%(id)s'.",
  listHint: "'npx qmexpect ls -R' lists them.",
  readOnlyDatabase: 'This database is read-only. To add or remove a test, edit its source file.',
} as const;

export const commandHelp = {
  commandRun: `Run the project's ${ANY_RUNNER}, and be red only for what is unexpected.`,
  detailsRun:
    "An id is a folder, a file, a 'describe' block, a test or a named suite; without one, every test runs. What follows '--' goes to the runner. The results are kept in '.qmexpect/results.jsonl'.",
  examplesRun: `qmexpect run                                   # every test
qmexpect run --script test                     # as 'npm test' runs them
qmexpect run "test/cart.test.ts > totals"      # one describe block
qmexpect run --known --group 2                 # the known failures of one cause
qmexpect run --rerun .qmexpect/results.jsonl   # what was unexpected last time
qmexpect run --recheck 2 -- --coverage         # tell flaky tests from broken ones`,
  optionScript: 'Run this script of package.json, and gate the runners that it starts.',
  optionListed: 'Choose only the tests that the list has.',
  optionOwner: 'Choose the tests of this owner, by reasons or CODEOWNERS.',
  optionUnskip: 'Also try the tests that SKIP entries keep out.',
  optionBy: 'Count the known failures by cause, file, folder, reason or owner.',
  optionKeepGoing:
    "With '--script': let the script go on after a red runner, so that the others run. Its later steps run too.",
  optionContext: "A property for tests to read from 'qmexpect/context'.",
  optionLoadContext: "A file of NAME=VALUE properties. Default: the file 'context', if there is one.",
  optionConcurrency: 'How many processes run tests on this machine.',
  optionNoOutput: 'Write no results file.',
  optionRandom: 'Run the tests in a random order, and print the seed.',
  optionSeed: 'Repeat the random order of this seed.',
  optionRerun: 'Run only the tests whose outcome in this results file was unexpected.',
  optionRecheck: 'Run each regression again, up to N times. One that passes is flaky.',
  optionTargets: 'Run one shard on each of the targets in this file.',
  optionRunner: `One of ${RUNNER_NAMES.join(', ')}, where several are installed.`,

  commandLs: 'List tests and suites.',
  detailsLs: "Folders, files and 'describe' blocks are suites. The runner loads the files and runs no test.",
  examplesLs: `qmexpect ls -R                    # everything
qmexpect ls -l test/cart.test.ts  # one file, with the entry of each test
qmexpect ls -R --last             # from the last run, without starting the runner`,
  optionRecursive: 'List what the suites hold, all the way down.',
  optionLong: 'Add the kind of each, and the entry that applies to it with its line.',
  optionResults: 'List the tests in this results file.',
  optionLast: 'List the tests of the last run, or of the last run in each package below.',
  optionMount: 'List the tests in a results file as those of this folder.',
} as const;
