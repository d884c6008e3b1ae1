/** `qmexpect why`: its progress, and what it finds. */
export const whyTexts = {
  whyNothing: 'The last run has no regression. To ask about a test all the same, name it.',
  whyRedOtherwise: 'The last run has no regression. For what else made it red: %(command)s',
  whyNoRevision: "--since: git knows no commit '%(given)s'. Name a branch, a tag or a hash, and fetch it if need be.",
  whyUnrelated: "--since: '%(given)s' shares no history with HEAD.",
  whyNoStart: 'The runner did not start. %(trouble)s',
  whyAsLastRun: 'As in the last run: %(words)s',

  whyRunningFiles: 'Run %(run)d: %(count)d %(count){file|files}',
  whyRunningTests: 'Run %(run)d: %(count)d chosen %(count){test|tests}',
  whyRunningAt: 'Run %(run)d: at %(commit)s',
  whyNarrowing: 'Run %(run)d: at %(commit)s, with %(count)d commits left',
  whyConfirming: 'Run %(run)d: at %(commit)s, to confirm',
  whyInstalling: "Installing that commit's packages, since its %(file)s or its patches are not today's",
  whyWorkingTree: 'the working tree',

  whyNext: 'Next: %(next)s',
  whyLookAt: 'see %(command)s',
  whyMoreTests: 'and %(count)d more',
  whyAndMore: '%(named)s and %(count)d more',
  whyDifferently: 'Here it fails in another way than in the last run: %(cause)s',
  whyBorrowed: "That commit ran with today's %(files)s.",

  whyFlaky: 'It passes and fails with nothing changed.',
  whyFlakyEvidence: 'It passed %(passed)d %(passed){time|times} and failed %(failed)d: %(cause)s',
  whyFlakyNext: 'mend it, or add this line to the expectations:\n%(line)s',
  whyFlakyReason: 'flaky',

  whyOrder: 'It fails after %(polluter)s',
  whyOrderMany: 'It fails after all of these:\n%(polluter)s',
  whyLoading: 'the loading of %(file)s',
  whyOrderEvidence: 'It failed all %(failed)d runs after that, and passed all %(passed)d without.',
  whyOrderNext: 'see it with %(command)s',

  whyUncommitted: 'Your uncommitted changes broke it.',
  whyUncommittedEvidence: 'It failed all %(failed)d runs with them, and passed %(passed)d of %(runs)d at HEAD.',
  whyChanged: 'Changed: %(files)s',

  whyCommit: '%(commit)s broke it: %(subject)s',
  whyCommitEvidence:
    'It failed all %(failed)d runs there, and passed %(passed)d of %(runs)d at the parent, %(parent)s.',

  whyListed: 'It is listed in %(file)s.',
  whyCommitListed: 'It has failed in this way since %(commit)s: %(subject)s',
  whyUncommittedListed: 'Your uncommitted changes made it fail in this way.',
  whyListedEvidence:
    'With that change it failed in this way in all %(failed)d runs. Before it, it passed or failed otherwise in %(passed)d of %(runs)d.',
  whyListedNext: "make it pass, and then take its entry out with 'npx qmexpect accept --known'",
  whySubmodule:
    'The submodule %(path)s lacks commit %(commit)s, as a shallow one does. Fetch it: git -C %(path)s fetch --unshallow',

  whyOlder: 'It already fails at %(commit)s: %(subject)s',
  whyOlderEvidence: 'It failed all %(failed)d runs there, in the same way.',
  whyOlderOtherwise: 'It failed all %(failed)d runs there, in another way: %(cause)s',
  whyOlderNext: 'look further back if you gave --since, or list it with %(command)s',

  whyNew: 'It has not passed since it was added in %(commit)s: %(subject)s',
  whyNewEvidence:
    'It was tried at %(tried)d of the %(count)d %(count){commit|commits} from there on, and passed at none.',
  whyNewUncommitted: 'It has never passed: HEAD does not have it, or skips it.',
  whyNewNext: 'make it pass, or list it with %(command)s',

  whyPasses: 'It does not fail here.',
  whyPassesEvidence: 'It passed all %(passed)d runs of its file.',
  whyPassesAfter:
    'It passed all %(passed)d runs of its file, and after the %(count)d other %(count){file|files}, run one at a time.',
  whyDiffers: 'The run had %(name)s %(run)s, and this machine has %(here)s.',
  whySameMachine: 'The run was made on this machine. A file, a variable or a service may have changed since.',
  whyPassesThere: 'ask again on the machine where it failed.',
  whyPassesNext: 'run the tests again.',

  whyCannotRun: 'It does not run here.',
  whyCannotRunNext: "run the tests again, or give the runner's arguments after --.",
  whyNeedsOthers: 'It passes with the rest of its file, but fails alone.',
  whyNeedsOthersNext: 'give it the setup that it now takes from another test.',
  whyNoPolluter: 'It passes alone and fails with the others, but no small set of earlier tests makes it fail.',
  whyNoPolluterNext: 'look for a port, a file or a database that it shares with tests which run at the same time.',
  whyNoHistory: 'It fails every time, also alone, and there is no git history to search.',
  whyNoHistoryNext: 'ask again in a clone of the repository.',
  whyNotInCopy: 'It does not fail in this way in a fresh checkout, so it depends on something that git does not have.',
  whyBuilt: "Other commits can run it only with today's ignored build, which says nothing of their own code.",
  whyBuildNext: 'rebuild and run again, or name a script that builds and tests: %(command)s',
  whyUnfitNext: 'mend what keeps it from running there, or name a script that prepares and tests: %(command)s',
  whyNotAtHead: 'At HEAD it neither passes nor fails in this way.',
  whySteppedOver: 'The commits that would settle it had to be stepped over.',
  whyTooFlaky: 'It fails too often before the likeliest commit for that one to be blamed.',
  whyShallow: 'It fails at the oldest commit that this shallow clone has, and the search would start before that.',
  whyShallowNext: 'ask again after %(command)s',
  whyInterrupted: 'The search was interrupted.',
  whyInterruptedNext: 'ask again. With a range, --since can start at its first hash.',
  whyRange: 'Left: the %(count)d %(count){commit|commits} of %(from)s..%(to)s.',
  whySawToday: 'Today %(what)s',
  whySawAt: 'At %(commit)s %(what)s',
  whySawAtMany: 'At %(commit)s and %(count)d more %(what)s',
  whySawUnfit: 'it cannot run: %(reason)s',
  whySawOther: 'it fails in another way: %(cause)s',
  whySawPass: 'it passes.',
  whySawNothing: 'it is not there, or is skipped.',
  whyInstallFailed: "Its %(file)s is not today's, and '%(command)s' failed. %(detail)s",
  whyTimedOut: 'The run was stopped after %(seconds)d seconds.',
  whyCutShort: 'The runner ended early (%(ending)s).',
} as const;

export const whyHelp = {
  commandWhy: 'Say what caused a regression: a flake, another test, your changes or a commit.',
  detailsWhy:
    "Diagnoses the regressions of the last run, or the tests named. The runner is started as in that run, unless arguments follow '--'. Other commits run in a temporary worktree, and nothing of yours is changed.",
  examplesWhy: `qmexpect why                                # the regressions of the last run
qmexpect why "test/cart.test.ts > rounds"   # one test
qmexpect why --since v2.0.0 --json          # further back, for a script`,
  optionSince: 'The oldest commit to try. Default: as far back as the test fails.',
  optionWhyJson: 'Print the diagnoses as JSON.',
} as const;
