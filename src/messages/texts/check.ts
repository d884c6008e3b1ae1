/** `qmexpect check`. */
export const checkTexts = {
  checkNoDefaultBranch:
    "No default branch was found to compare with. Name the one that this is for, as in '--base main'.",
  checkShallow:
    "This shallow clone lacks the commit at which the branch began. Fetch the history, with 'fetch-depth: 0' on GitHub or:\n  git fetch --unshallow origin '+refs/heads/*:refs/remotes/origin/*'",
  checkBadEvent: "GitHub's event cannot be read (%(detail)s). Name the base with '--base'.",
  checkNotThePullRequest:
    "The checkout is the base of the pull request, and has none of its changes. Run this on the 'pull_request' event.",
  checkNeedsBaseline:
    "'%(operand)s' is taken for a results file, which needs the base's results beside it: '--baseline FILE'. To choose tests, give the runner's own filter after '--'.",
  checkStoredRunsNothing: "Given results files, 'check' runs no test. Leave out '--repeat' and the runner's arguments.",
  checkInParts:
    "'check' needs all of the tests, since one may move between shards or targets. Run those with 'qmexpect run', and then compare their results:\n  npx qmexpect check RESULTS --baseline RESULTS_OF_THE_BASE",
  checkAgainstItself: "These results are both the branch's and the base's. Keep the two in folders of their own.",
  revisionEmpty: "'%(name)s' must name a branch or a commit, and is empty. Is a variable not set?",

  checkBaseName: '%(revision)s at %(commit)s',
  checkRunningBase: 'Running the tests on the base, %(base)s. Its results will be kept for next time.',
  checkNothingToCompare:
    'Nothing differs from %(base)s, so this is an ordinary run. Its results will be kept for the branches that start here.',
  checkRepeating: 'Running %(count)d new, fixed or flaky %(count){test|tests} again, %(round)d of %(times)d.',
  checkNoResult: 'The runner %(ending)s without a result for it.',

  checkBaseUnfit: 'The base cannot show which tests there were, so nothing was compared.\n%(problem)s',
  checkStoppedEarly: 'Its run stopped early.',
  checkRanNothing: "No test ran there. If the tests need a build, use '--script' with a script that makes it.",
  checkBasePrinted: 'It printed: %(text)s',
  checkOtherCommit:
    "The baseline is from commit %(found)s, and the base is %(base)s. Give it the base's results, or compare with that commit: '--base %(found)s'.",
  checkBranchPartial: 'This run lacks some of its results, so a test that has gone would not be noticed.',

  checkTitleBroke: 'Broken by this change',
  checkTitleNeverPasses: 'Listed as flaky, and now never passing',
  checkTitleStopped: 'No longer running',
  checkTitleEmptied: 'Passing without any assertion',
  checkTitleFewerAssertions: 'Passing with fewer assertions',
  checkTitleNewFailure: 'New and failing',
  checkTitleNewNotRun: 'New and not running',
  checkTitleUnsteady: 'New or fixed, but not passing every time',
  checkTitleGrowth: 'Newly excused by the list',
  checkTitleUnlisted: 'Still failing, and no entry excuses it',
  checkTitleChanged: 'Known failures that now fail in another way',
  checkTitleRetried: 'Passing only on a retry',
  checkTitleRedAlready: 'Failing on the base too',
  checkTitleFixed: 'Fixed',
  checkTitleDeleted: 'Gone, and did not pass on the base',
  checkTitleOthers: 'Red by the list',
  checkMore: "and %(count)d more, which '-f full' shows",

  checkLabelGone: 'GONE',
  checkGone: 'It passed on the base. It was deleted, left out, or given a title that is quite unlike the old one.',
  checkMarked: 'It is marked to fail.',
  checkWasCalled: 'On the base: %(id)s',
  checkAssertions: 'Assertions: %(before)d on the base, %(now)d now.',
  checkRepeats:
    'Run again without the other tests, it did not pass in %(count)d of %(times)d %(times){run|runs}: %(cause)s',
  checkListedButBroke: 'It has an entry, but it passed on the base.',
  checkLoadsNow: 'The file did not load on the base, so its tests count as new.',
  checkFigures: 'Compared with %(base)s: %(passed)d passed.',
  checkAdded: '%(count)d of them %(count){is|are} new.',
  checkRenamed: '%(count)d %(count){test was|tests were} renamed or moved.',
  checkAllowed: "With '--allow-growth', only what the list does not allow is red.",

  checkRedBroke: '%(count)d %(count){test|tests} that passed on the base now %(count){fails|fail}.',
  checkRedNeverPasses: '%(count)d flaky %(count){test|tests} that passed on the base failed every time.',
  checkRedStopped: '%(count)d %(count){test|tests} that ran on the base no longer %(count){runs|run}.',
  checkRedEmptied: '%(count)d %(count){test has lost all of its|tests have lost all of their} assertions.',
  checkRedNewFailure: '%(count)d new %(count){test fails|tests fail}.',
  checkRedNewNotRun: '%(count)d new %(count){test does|tests do} not run.',
  checkRedUnsteady: '%(count)d new or fixed %(count){test does|tests do} not pass every time.',
  checkRedUnlisted:
    '%(count)d %(count){test still fails, and no entry excuses it|tests still fail, and no entry excuses them}.',
  checkRedGrowth: 'The list excuses more than on the base, in %(count)d %(count){place|places}.',
  checkGreen: 'GREEN: nothing is worse than on the base.',
  checkNextNew: 'If the new tests are meant to fail for now, this lists them and no others:',
  checkNextApproval: 'If a reviewer agrees to all of this, and every failure and skip is listed:',

  newNeedsBaseline:
    "'--new' needs the results of the base. Run 'qmexpect check' first, or name them with '--baseline'.",
} as const;

export const checkHelp = {
  commandCheck: 'Run the tests here and where the branch began, and be red only if the branch makes things worse.',
  detailsCheck:
    'It is red for a test that broke, stopped running or lost its assertions, for a new one that fails, and for a list that excuses more. It needs no list. The base runs once, in a temporary folder, and its results are kept in .qmexpect.',
  examplesCheck: `qmexpect check                              # was this failing before my change?
qmexpect check --base origin/main --repeat 5
qmexpect check shards --baseline base       # stored results`,
  optionBase:
    "Compare with the commit at which this branch left REV. Default: CI's target branch, or the default branch.",
  optionAllowGrowth:
    "A reviewer has agreed to the change: judge it as 'run --strict' does, and still show what it does.",
  optionRepeat: 'Run new and fixed tests, and flaky ones that failed, N more times.',
  optionCheckJson: 'Print the verdict and the fates of the tests as JSON. All else goes to standard error.',
  optionCheckBaseline: "The base's results, as a file or folder, so that it need not run.",
  optionNew: 'List only the failing tests that the base did not have.',
} as const;
