/** Files that cannot be read or written. */
export const inputTexts = {
  fileMissing: 'There is no such file. Check the path.',
  fileUnreadable: 'The file cannot be read (%(detail)s). Check the path and its permissions.',
  fileUnwritable: 'The file cannot be written (%(detail)s). Check the free space and the permissions of its folder.',
  fileTooLarge: 'The file is larger than the limit of %(limit)d MB. Check that it is the right file, or split it.',
  lineTooLong: 'The line is longer than the limit of %(limit)d characters. Check that this is the right file.',
  notUtf8: 'The line is not valid UTF-8; the file was probably saved in a legacy code page. Save it as UTF-8.',
  notUtf16: 'The file starts as UTF-16 but does not go on that way. Save it as UTF-8.',
  notText: 'The file holds binary data. Check that it is the right file, and save it as UTF-8.',
  newerFormat: 'The file has format version %(version)s, which this release cannot read. Upgrade qmexpect.',

  conflictMarker: "This is a git conflict marker. To merge the two sides entry by entry, run 'npx qmexpect resolve'.",
  badOutcome:
    "Found '%(found)s' where an outcome belongs. Write PASS, FAIL, ERROR, UNTESTED or SKIP, then the test's id.",
  skipInSet: 'SKIP cannot be joined with other outcomes, since the test does not run. Write SKIP alone.',
  missingId: "The entry names no test. Write its id after the outcome, as in 'FAIL  test/a.test.ts > suite > test'.",
  projectInId: "An entry has no '[name]' prefix. Remove it and write '(project=%(project)s)' after the outcome.",
  badEscape: "Found '%(found)s', which is no escape. Write '/' in a path, and '\\\\' for a backslash in a title.",
  unclosedAttributes: "The attributes do not end. Write ')' and a space before the id.",
  badAttribute: "Found '%(found)s' where an attribute belongs. Write 'name=value', as in '(os=linux, node=20|22)'.",
  badComparison:
    "Found '%(found)s', but '<' and '>' compare with one number, and 'node' is a major version. Write it as in '(node>=20, node<24)'.",
  repeatedAttribute: "The attribute '%(name)s' is given twice. Give it once, with '|' between its values.",
  badUntil: "Found '%(found)s' where a day belongs. Write it as YYYY-MM-DD, as in 2027-03-01.",
  badSignature: "Found '%(found)s' where a signature belongs. Delete 'sig' and let 'npx qmexpect accept' write it.",

  badResultsLine: 'The line is not part of a results file (%(detail)s). Run the tests again to write a new one.',
  notAResult: 'a result needs a kind, an id, an outcome, and annotations that are text',
  notAHeader: 'the header is malformed',
  notAFooter: 'the footer is malformed',
  afterFooter: 'the run has already ended; name each results file by itself in place of joining them',
  noLastRun:
    "There are no results in %(folder)s. Run the tests first, with 'npx qmexpect run', or name a results file.",
  lastRunContested:
    "Two runs wrote this file at once, so it may not be the one that you mean. Run again, or give each run its own '--output' and name that file.",
  judgedAgainstItself:
    "The run replaced this file, which held its expectations, and cannot be judged against itself. Name other expectations with '--outcomes'.",
  baselineIsItself:
    "The run replaced this file, which held its baseline, and cannot be judged against itself. Name a copy of the earlier results with '--baseline'.",
  lastRunReadOnly: 'The file is read-only, so a later run could not have replaced it. Name it to read it all the same.',
  badWorkspaceFile: 'This is no YAML (%(detail)s), so the packages of the workspace are not known. Mend the line.',
  wouldOverwriteList:
    "The file is a list of expectations, which writing here would destroy. To use it as one, write '-O' in place of '-o'.",
  wouldOverwrite: 'Writing here would destroy a file that this run reads. Choose another path.',
} as const;
