/** `accept`, `prune` and `lint`. */
export const updateTexts = {
  updateChanges: '%(file)s: %(counts)s.',
  countAdded: '%(count)d added',
  countChanged: '%(count)d changed',
  countRemoved: '%(count)d removed',
  countFixed: '%(count)d fixed',
  countDeleted: '%(count)d deleted',
  updateNewlyListed: 'Newly listed, %(count)d %(count){test|tests}:',
  updateGroup: '%(count)d tests, such as %(id)s',
  updateMoreCauses: "and %(count)d more with other causes. '--dry-run' names them all before they are written.",
  updateMore: 'and %(count)d more',
  updateMoved: 'Moved, %(count)d %(count){entry|entries}:',
  updateMove: '%(from)s  ->  %(to)s',
  updateLoosened: 'Entries that now allow more, or have lost a detail:',
  updateRemoved:
    'Of those removed, %(fixed)d %(fixed){was|were} fixed and %(deleted)d %(deleted){is|are} for tests that were deleted.',
  updateAllDeleted: 'What was removed is for tests that were deleted.',
  updateUnchanged: 'Nothing was changed.',
  updateUnlisted: 'Still red, and not listed, %(count)d %(count){test|tests}:',
  updateExpired: 'Still red, since %(count){its entry has|their entries have} expired, %(count)d %(count){test|tests}:',
  untilNeedsOnly: 'To give that day to entries that are already there: npx qmexpect accept --only . --until %(until)s',
  reasonUnused:
    'The reason is not written, since it goes only to entries that have none, and each of these has its own.',
  runOfEarlierCommit:
    'The run is of commit %(run)s, and this checkout has moved on to %(head)s. So entries go for tests that passed, but not for tests that it lacks.',
  runOfOtherCommit:
    'The run is of commit %(run)s, which is not in the history of this checkout (%(head)s), so no entry is removed. Run the tests here.',
  runHadChanges:
    'The run had uncommitted changes, and this checkout (%(head)s) has none. If they fixed a test, check what was removed.',
  keptUnproved:
    '%(count)d %(count){entry stays|entries stay}, such as %(place)s, though the run did not have %(count){its test|their tests}. The run is older than the test file, or of another commit, so run the tests again.',
  updateNothing: 'The list needs no change.',
  updateDryRun: 'This was a dry run, so nothing was written.',
  updateCreated: 'Commit the file. The failures in it no longer turn a run red.',
  gateConfig: "So far only 'qmexpect run' reads the list. For '%(call)s' to read it too, add to %(file)s:",
  gateOtherConfig: "'%(call)s' has a config of its own. To gate that too, start with:\n  %(command)s",
  gateScripts:
    "So far only 'qmexpect run' reads the list. For '%(call)s' to read it too, set these \"scripts\" in package.json:",
  updateStillRed: 'The run would still be red, for reasons that no entry can excuse:',
  ranDespiteSkip: 'It ran and failed, although its entry says SKIP.',
  refusedIncomplete: 'Nothing was changed, because results are missing:\n  %(reasons)s',
  refusedNothingRan: 'Nothing was changed. %(reasons)s',
  adviceShards: 'Name the file of every shard, once.',
  adviceRunToEnd: 'Run the tests to the end.',
  streakSoFar: '%(place)s: %(outcome)s in the latest %(count)d of the %(needed)d runs that it needs: %(id)s',
  streakNone: '%(place)s: no streak yet, of the %(needed)d runs that it needs: %(id)s',
  streakHeld:
    '%(place)s: %(outcome)s in the latest %(count)d runs. It stays, since it also covers a system, project or test that had another outcome or did not run: %(id)s',
  streakOnly:
    'Some runs lack results, so only flaky entries such as FAIL|PASS were looked at, and no pass of a run that was cut short counts:\n  %(reasons)s',
  refusedMaxNew:
    "Nothing was changed: %(count)d %(count){entry|entries} would be added, and '--max-new' allows %(limit)d. See them with '--dry-run' in its place.",
  oneCause:
    '%(count)d of the %(total)d new entries have one cause, which may be better fixed than listed:\n  %(cause)s',
  acceptedLabel:
    "The runs differ in '%(name)s', which is taken for a label such as a build number. If tests may go differently under each value, accept with '--when %(name)s'.",
  updateMoreFiles: 'and %(count)d more %(count){file|files}',
  updateSeeAll: "'--dry-run' lists every line before it is written, and 'git diff' does afterwards.",
  keptToMend:
    "%(count)d stale %(count){entry stays, since its test is|entries stay, since their tests are} there under another id. 'npx qmexpect accept --known' moves %(count){it|them}.",
  keptForProjects:
    '%(count)d %(count){entry stays, since it also covers|entries stay, since they also cover} projects that did not run. Run every project to settle %(count){it|them}.',
  changedMeanwhile: 'The file has changed since it was read, so nothing was written. Try again.',
  notEditable:
    "The file holds results or rules, which cannot be edited. Name a file of entries with '--outcomes', such as test-expectations.txt.",
  sharedEntry: "This pattern also covers other packages. Change it in that file, or from the workspace's root.",
  unwritableId:
    'The id %(id)s cannot be written as an entry, so nothing was changed. Check what wrote the results file.',
  unknownOnly: "No result or entry is '%(id)s' or lies within it.",
  unknownWhen:
    "The results do not say what '%(name)s' was. Use os, arch, node, runner, project, target or a run annotation.",
  untilInPast: 'The day %(until)s is over, so the entries would excuse nothing. Name today or a later day.',

  resolveDone: '%(file)s: merged, with %(count)d %(count){entry|entries} (ours had %(ours)d, theirs %(theirs)d).',
  resolveDeleted: '%(file)s: deleted, since one side did that and no entry is left.',
  resolveNext: 'Once no other file is in conflict, go on as git says, and run the tests.',
  resolveNothing: 'No list is in conflict.',
  resolveWithoutBase:
    "Git no longer has the version that both sides started from, so an entry that one of them removed may be back. Run the tests, and then 'npx qmexpect prune'.",
  resolveBothChanged: 'Both sides changed this entry. It keeps the words of both, and allows no more than they did:',
  resolveRemoved: 'One side removed this entry and the other changed it. It stays removed:',
  resolveKept:
    "One side removed this entry. It stays, since the other side's new pattern would otherwise excuse its test:",
  resolveNothingLeft: '(no entry, since each side removed what the other kept)',
  resolveByHand: 'Mend that line on its branch and merge again, or end this conflict in an editor.',
  resolveEdited:
    "The file was edited after the conflict, so nothing was written. Finish by hand, or undo the edits with 'git checkout --merge %(file)s' and resolve again.",
  resolveOperands: 'resolve takes no operand or, as a merge driver, three: the base, ours and theirs.',
  keptNewer:
    '%(count)d %(count){entry is|entries are} newer than the run, and so %(count){stays|stay}, such as %(place)s. Run the tests again.',
  keptForSubmodule:
    "%(count)d %(count){entry stays|entries stay}, though the run did not have %(count){its test|their tests}, since the submodule %(path)s is not checked out. Run 'git submodule update --init', and the tests again.",
  badOwner: 'Found %(found)s where an owner belongs, such as @team or @org/team.',
  assignedNothing:
    "No entry got the owner. A test that a pattern excuses has the pattern's, so name the pattern itself.",
  lintNote:
    "'%(name)s=' is a condition, so the entry applies only in runs with that annotation. An owner or an issue goes in the reason, as in '# @cart see #42'.",
  lintOperand: "lint takes no operand. To check one file, write '--outcomes %(operand)s'.",
  lintDuplicate: 'Duplicate of %(place)s. Keep one of them.',
  lintConflict:
    "Conflicts with %(place)s, so the outcomes of both are allowed. Keep one. After a fix, 'npx qmexpect prune' removes the other.",
  lintExpired: "Expired after %(until)s, so it excuses nothing. Fix the test, or move 'until'.",
  lintMissingFile: "The file %(path)s does not exist. Correct the path, or remove the entry with 'npx qmexpect prune'.",
  lintEveryTest:
    'This pattern excuses the whole suite, with the tests that are yet to be written. List the tests that need it.',
  lintNoExpiry: "It never expires, but 'maxDays' allows %(days)d %(days){day|days}. Add 'until=%(latest)s'.",
  lintLateExpiry:
    "It counts until %(until)s, but 'maxDays' allows %(days)d %(days){day|days}. Write 'until=%(latest)s'.",
  lintNoReason: "No reason is given. Add one after ' # '.",
  lintResourcePattern:
    'Can never match: only an exact id excuses a file that does not load, or a hook. Spell the id out.',
  lintResourceSkip:
    "Can never match: SKIP is for tests. Write 'SKIP  path > *', or exclude the file in the runner's config.",
  lintFileOnly:
    "Can never match: the id names a file. Write '%(id)s > *' for its tests, or '%(id)s > <load>' if it does not load.",
  lintSpelling: "Can never match: an id spells '%(found)s' as '%(spelling)s'.",
  lintPath: "Can never match: a path starts with the name of a folder or file, without './' or '/'.",
  lintNode: "Can never match: 'node' is a major version, such as 22, and not '%(value)s'.",
  lintValue: "Can never match: '%(name)s' is one of %(values)s, and not '%(value)s'.",
  lintContradiction: 'Can never match: its conditions rule each other out.',
  lintCondition: "Matches only runs that are annotated with '%(name)s'.",
  lintSeparator: "Can never match: an id has ' > ' after its path, and between its titles.",
  lintPathSpelling: "Can never match: the file's path is '%(path)s'.",
  lintMissingFolder: 'The folder %(path)s does not exist, so the pattern matches none of its files.',
  lintWarning: 'Warning: %(message)s',
  lintTidied: '%(file)s: corrected and sorted, with repeated lines joined.',
  lintCounts:
    '%(count)d %(count){problem|problems} in %(entries)d %(entries){entry|entries} of %(files)d %(files){file|files}.',
  lintClean: 'No problems in %(entries)d %(entries){entry|entries} of %(files)d %(files){file|files}.',
  lintFixable: "'npx qmexpect lint --fix' corrects %(count)d of them.",
} as const;

export const updateHelp = {
  commandAccept: "List the last run's failures as known, and drop the entries that are no longer needed.",
  commandPrune: 'Remove the entries of tests that pass or are gone. It never adds one.',
  commandResolve: 'End a git conflict in the list, entry by entry. What either side removed stays removed.',
  examplesResolve: `qmexpect resolve   # in a merge, a rebase or a cherry-pick
git config merge.qmexpect.driver 'npx qmexpect resolve %%O %%A %%B'`,
  optionAssign: 'Put this owner, such as @team, before the reason of the chosen entries or else of the new ones.',
  commandLint: 'Check the list of known failures, without running any test.',
  optionOnly: 'Choose only this test, suite, file or folder.',
  optionDryRun: 'Print the changes, and write nothing.',
  optionKnown: 'Only update or remove the entries that are there. List no other test.',
  optionReason:
    "The reason for new entries or, if there are none, for those that lack one. With '--only' it replaces theirs.",
  optionUntil: "The last UTC day on which new and expired entries count, as YYYY-MM-DD, or 'never'.",
  optionWhen: 'Conditions to write, such as os,node, with the values that the run had.',
  optionMaxNew: 'Write nothing, and exit 1, if more than this many entries would be added.',
  optionStreak: 'Also remove a flaky entry (FAIL|PASS) after N passes in a row, or make it FAIL after N failures.',
  optionUpdateBaseline:
    "With '--strict': the earlier results, which say what tests have gone. They excuse nothing here.",
  optionLintStrict: 'Fail on a pattern that excuses the whole suite, which is otherwise a warning.',
  optionMaxDays: 'Report entries that do not expire within N days.',
  optionFix: 'Correct misspelt ids and conditions, sort the lines, and join those that say the same.',
  optionRequireReason: 'Report entries that give no reason.',
  examplesAccept: `qmexpect accept                                  # the last run
qmexpect accept --known                          # progress on listed tests, and nothing that broke
qmexpect accept --only test/cart.test.ts --reason "rounding" --until 2030-03-01
qmexpect accept --when os                        # for this system only
qmexpect accept linux.jsonl windows.jsonl        # finds the conditions itself`,
  examplesPrune: `qmexpect prune
qmexpect prune --dry-run shards/*.jsonl
qmexpect prune --streak 10 nights/   # flaky entries too`,
  examplesLint: `qmexpect lint --require-reason --max-days 90
qmexpect lint --strict --against origin/main   # on a pull request
qmexpect lint --fix   # sort, and correct misspelt ids`,
} as const;
