/** Other tools' formats. */
export const formatTexts = {
  notResults:
    "This is no results file that qmexpect reads. Name one of its own, JUnit XML, a QMTest file, or Vitest's or Jest's JSON report.",
  noResultsInFolder: 'The folder holds no results file that qmexpect reads. Check the path, and that the tests ran.',

  badXml: 'The XML is malformed (%(detail)s). Mend it there, or have the file written again.',
  xmlDefinitions: 'The DOCTYPE has definitions of its own, which qmexpect never expands. Remove the DOCTYPE.',
  xmlOneRoot: 'a document has one root element',
  xmlUnclosed: 'it ends before its elements do',
  xmlTooDeep: 'Elements are nested deeper than the limit of %(limit)d. Check that it is the right file.',
  xmlTooManyTags: 'The file has more than the limit of %(limit)d tags. Split it.',
  xmlEncoding: "The file declares the encoding '%(name)s', which is unknown. Save it as UTF-8.",

  badQmtestResult:
    'A result needs an id, a kind (test, resource_setup or resource_cleanup) and an outcome (PASS, FAIL, ERROR or UNTESTED). Have QMTest write the file again.',
  badPickle: 'The pickle is damaged at byte %(offset)d, or is not one of QMTest. Copy it again, as a binary file.',
  badRule: "An expectation needs a 'test_id', and an 'outcome' that is 'pass' or 'fail'. Write both.",
  badRuleFilter: "An annotation needs a 'name' and a 'value'. Write both.",
  badRuleExpression:
    "Cannot read '%(found)s' as a regular expression. Write it in the syntax that JavaScript shares with Python.",
  unknownRuleElement: 'Found <%(found)s> where %(allowed)s belongs. Correct or remove it.',

  badJson: 'The JSON is malformed (%(detail)s). Have the runner write its report with --outputFile.',
  badReport: 'The report is not as Vitest or Jest writes it. Have the runner write it again, with --outputFile.',
  reportElsewhere:
    'The report names files such as %(path)s, and none of them is in this project, so their ids are unknown. Run the command in a checkout of the tested project.',
  problemReportFailed: 'The report says that the run failed, for a reason that no result in it shows.',
  problemReportFile: 'The report says that %(file)s failed outside its tests, as it does when a hook throws.',
  problemReportSuite: 'The report counts a failed suite that no result in it shows, as it does when a hook throws.',
  problemReportSnapshots: 'The report says that the run failed for obsolete snapshots.',
  problemJunitCount: "The suite '%(suite)s' counts %(declared)d %(declared){failure|failures} but shows %(found)d.",
  problemJunitTests: 'The file counts %(declared)d %(declared){test|tests} but lists %(found)d.',
  problemNodeCount:
    "node:test counts %(declared)d %(declared){failure|failures} but shows %(found)d, as it does when a test fails after its subtests pass. Run it with '--test-reporter=spec' to see which.",
  problemReportTests: 'The report counts %(declared)d failed %(declared){test|tests} but shows %(found)d.',
  problemUnfinished:
    "'%(name)s' never finished. The runner was stopped or told to bail out, or a process crashed; its own output says which.",
  problemPytestStopped:
    "pytest was interrupted, by a signal, 'pytest.exit' or an error of its own. Its output says which.",
  problemPytestCollection:
    "pytest ran no test, since it could not collect them all. Run it with '--continue-on-collection-errors'.",
  causeNoTestsListed: 'The report lists no test of this file. It has none yet, or its process crashed as it loaded.',
  inexcusableForeignCrash: 'Its process crashed or exited early. Mend it, or skip it in its own runner.',
  inexcusableUnhandled: 'It is an error outside any test.',

  caseKnown: 'Known %(outcome)s: %(reason)s',
  caseNoReason: 'no reason given',
  caseStale: 'The test of this entry is gone.',
  caseFixed: 'It passes now, which was not expected.',
  caseReason: 'reason %(number)d for red',
  markdownRed: 'qmexpect: red',
  markdownGreen: 'qmexpect: green',
  markdownShard: '%(title)s (shard %(shard)s)',
  markdownEvidence: 'Evidence',
  markdownRedHeading: 'What makes it red',
  markdownListedHeading: 'Listed tests that have changed',
  markdownOtherHeading: 'Worth a look',
  markdownGroup: 'Group %(number)d:',
  markdownMore: '%(count)d more %(count){is|are} left out here.',
  githubMore:
    '%(count)d more %(count){annotation is|annotations are} left out, since GitHub shows ten of a kind. The log sums them up.',
  githubNoSummary: 'The job summary was not written (%(detail)s).',
  githubSummaryFull: 'it is full',

  streamFile: "The file to write, or '-' for standard output.",
  streamAnnotations: 'Whether to annotate lines.',
  streamSummary: 'Whether to add to the job summary.',
} as const;
