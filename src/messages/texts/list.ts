/** What judging finds: reasons for red, and notices on the entries. */
export const listTexts = {
  redVerdict: "%(count)d %(count){test|tests} %(what)s. That is red, since the option 'failOn' has '%(verdict)s'.",
  whatFixed: 'passed while still on the list',
  whatChanged: 'failed in a new way',
  whatFlaky: 'passed only on a retry',
  whatUntested: 'on the list did not run',
  redRegressions: '%(count)d unexpected %(count){failure|failures}.',
  redExpired: '%(count)d listed %(count){failure has an entry that has|failures have entries that have} expired.',
  redMoved: '%(count)d %(count){failure is|failures are} listed under an old or misspelt id.',
  redAnotherWay: '%(count)d listed %(count){test now fails|tests now fail} another way.',
  redStopped: '%(count)d %(count){test or file does|tests or files do} not run, and no entry allows that.',
  redBaselineUnfit: "The baseline cannot show which tests have gone ('strict'). %(problem)s",
  baselinePartial: '%(source)s was cut short, or left tests out. Give it a whole run.',
  baselineLacksLeg: 'It has no run with %(leg)s. Give it one.',
  redGrowth:
    'The list excuses more than at %(base)s, the merge base with %(revision)s. Fix these tests and take the lines back, or have a reviewer allow it.',
  againstUnreadable: 'The list cannot be compared with that of %(revision)s. %(problem)s',
  againstNoGit: 'This is no git repository with a commit. Run it in a clone.',
  againstNoList: "The file is not a list of entries. Name one with '--outcomes'.",
  lintAgainstNoList:
    "There is no test-expectations.txt to compare. If the runner's config names the list, name it here too, with '-O FILE'.",
  lintAgainstOtherList:
    'The last run had a list of another name, which would not be compared. Name it here too: -O %(file)s',
  redGitRefuses: "'strict' must ask git which test files there are, and git says: %(problem)s",
  againstUnknown: "Git knows no commit '%(revision)s'. Check the name, or fetch it:\n  %(command)s",
  againstShallow: 'This shallow clone lacks the history that it shares with %(revision)s. Fetch that:\n  %(command)s',
  againstUnrelated: 'It shares no history with %(revision)s. Name the branch that this one is to be merged into.',
  sinceChanges: 'The list since %(revision)s: %(counts)s.',
  sinceNothing: 'no change',
  sinceFixed: 'Fixed:',
  sinceDeleted: 'Deleted with their tests:',
  sinceAdded: 'Added or loosened:',
  noticeNoGit: "Without git, 'strict' cannot tell whether the runner's config leaves a test file out.",
  redStale:
    "%(count)d %(count){entry names a test that is|entries name tests that are} gone. That is red, since the option 'failOn' has 'stale'.",
  redCutShort: '%(source)s was cut short, so some tests have no result.',
  redNoTests: '%(source)s holds no tests.',
  redShardMissing: 'Shard %(shard)s is missing.',
  redShardRepeated: 'Shard %(shard)s is given more than once: %(sources)s.',
  redCommits: 'The parts of this run are of different commits: %(commits)s. Run them all again at one.',
  redNothingLoaded:
    'No test ran, which no entry can excuse: %(count)d %(count){file|files} failed in loading or setup. %(cause)s\nMend that, and run the tests again.',
  redAllSkipped:
    'No test ran, which no entry can excuse: SKIP entries kept %(count)d %(count){test|tests} from running. Remove or narrow one.',
  causeOfOne: 'The cause, in %(id)s:\n  %(cause)s',
  causeOfAll: 'They share one cause, as in %(id)s:\n  %(cause)s',
  causeOfMost: 'The cause of %(count)d, as in %(id)s:\n  %(cause)s',

  noticeAround: 'A hook or fixture failed, which is not the failure that the entry at %(place)s was written for.',
  noticeBaseline: '%(count)d %(count){failure is|failures are} not listed, and excused by the baseline.',
  noticeBaselineLabel:
    "The baseline has another '%(name)s', which is taken for a label such as a build number. If tests may go differently under each value, use a baseline that has this one.",
  noticeNewlyReached: 'Its file is listed as not loading, and now loads, so this test may never have passed.',
  noticeSkipCannotLoad:
    "SKIP keeps tests from running, but not their file from loading. To leave the file out, exclude it in the runner's config. To let it fail, add the line: ERROR  %(id)s",
  noticeOtherLeg: 'The baseline has this failure only in a run with another %(names)s, so it does not excuse it here.',
  noticeShardLabel:
    "The shards differ in '%(name)s', which is taken for a label such as a job's number. If tests may go differently under each value, each value lacks a shard.",
  noticeCondition: 'The entry at %(place)s does not apply: it says %(condition)s, and here %(name)s is %(value)s.',
  noticeNoProject:
    'The entry at %(place)s does not apply: it says %(condition)s, and this test is in no named project.',
  noticeUnknownCondition:
    "The entry at %(place)s does not apply: it says %(condition)s, and the run has no '%(name)s'. Put a note after ' # ', or give the run a value with '-a'.",
  noticeExpiring: "Expires after %(until)s. Fix the test, or move 'until': %(id)s",
  noticeUnescaped:
    "The '*' makes this a pattern, which excuses other tests too. For the one test of that title, write: %(id)s",
  growthExcused: 'Newly excused: %(line)s',
  growthWidened: 'Allows more than before: %(line)s',
  growthPostponed: 'Expires later, or never: %(line)s',
  growthUncovered: '%(id)s, by %(line)s',
  lostReason: "No longer has the reason '%(reason)s': %(id)s",
  lostUntil: 'No longer expires after %(until)s: %(id)s',
  lostSignature: 'No longer has a signature: %(id)s',
  noticeIdle: 'Matched no test of a whole run. Remove it, unless another config runs it: %(id)s',
  mendSpelling: "Matches nothing as it is spelt. 'npx qmexpect lint --fix' or 'accept --known' makes it:\n  %(line)s",
  mendMove: "Its file or project has a new name. 'npx qmexpect accept --known' makes it:\n  %(line)s",
  mendUncertain: 'Matches nothing as it is spelt. Write the id that is meant, such as:\n  %(ids)s',
  noticeUngated:
    '%(count)d of %(total)d test %(total){file|files} %(count){is|are} not gated: loading or setup failed, so no test ran there. %(cause)s',
} as const;
