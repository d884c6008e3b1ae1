/** Options, their values and the command line. */
export const optionTexts = {
  prefix: 'qmexpect: ',
  suffix: '',
  warning: 'warning: %(text)s',
  unknownTag: "There is no message '%(tag)s'.",
  unknownPlaceholder: "The message '%(tag)s' has no placeholder '%(name)s'. It has %(names)s.",
  noPlaceholders: 'none',
  badPlaceholder:
    "A placeholder of the message '%(tag)s' is malformed. Write it as '%(example)s', and a percent sign as '%%%%'.",
  badOverride: "The message '%(tag)s' must be a text or a function.",
  repeatedTag: "The message '%(tag)s' is given twice. Keep one.",
  textBeforeTag: "This text belongs to no message. Start one with a line such as '@ verdictGreen'.",
  notMessages: 'Found %(found)s where the path of a file, or an object of messages by tag, belongs.',
  functionsStayBehind:
    "'qmexpect run' cannot call the message functions in the runner's config. Move them to a module, and give its path as 'messages'.",
  moduleUnloadable: 'The module cannot be loaded: %(detail)s',
  notAStream: "The module's default export must be a stream, as 'defineStream({ fields, open })' makes one.",
  onlyForRun:
    '\'%(name)s\' is needed before the runner reads its config. Set it under "qmexpect" in package.json, or as a flag.',
  onlyForLint: '\'%(name)s\' is for lint, which starts no runner. Set it under "qmexpect" in package.json.',
  outOfRange: 'Found %(found)s where a whole number from %(minimum)d to %(maximum)d belongs.',
  notSuites: 'Found %(found)s where suites belong, as in { "smoke": ["test/cart.test.ts"] }.',
  didYouMean: "Did you mean '%(suggestion)s'?",
  unknownOption: "There is no option '%(name)s'.",
  maybeRunnerOption: "If it is one of the runner's, put it after '--':\n  %(command)s",
  badOption: '%(name)s: %(problem)s',
  badOptions: 'The options must be an object, as in \'{ "failOn": ["fixed"] }\'.',
  badPackageJson: 'The file is not valid JSON (%(detail)s). Mend it.',
  outputClosed: 'Standard output was closed before everything was written.',
  flagRepeated: "'%(name)s' is given twice, so only %(file)s is used.",
  baselineHint: "To excuse an earlier run's failures on top of the list, use '--baseline'.",
  flagNeedsValue: "The option '%(name)s' needs a value.",
  unknownCommand: "There is no command '%(name)s'. 'npx qmexpect --help' lists them.",
  unknownStream: "There is no stream '%(name)s'. Name one of %(names)s, or the path of a module.",
  badDescriptor: "Cannot read '%(found)s'. Write a name, or 'name(key=\"value\")'.",
  notString: 'Found %(found)s where text belongs.',
  notInteger: 'Found %(found)s where a whole number belongs.',
  notBoolean: 'Found %(found)s where true or false belongs.',
  notChoice: 'Found %(found)s where one of %(choices)s belongs.',
  notList: "Found %(found)s where a list belongs. Write it as a,b or as ['a', 'b'].",
  notTuple: "Found %(found)s where a list of %(count)d %(count){value|values} belongs, as in ['a', 'b'].",
  notTime: "Found %(found)s where a time belongs. Write it as '2027-03-01 14:30', which is UTC, or add an offset.",
  notAttachment: 'Found %(found)s where an attachment belongs. Write the path of a file.',
  notElement: "Found the element '%(found)s' where '%(name)s' belongs.",
  labelLocation: 'Location',
  labelFileName: 'File name',
  labelMimeType: 'MIME type',
  labelDescription: 'Description',
  notPair: "Found %(found)s where 'name=value' belongs.",
} as const;

export const optionHelp = {
  pageMain: `Usage: qmexpect <command> [options]

Gate CI on a test suite that has known failures.

Commands:
%(commands)s

The first minute:
  qmexpect run      # red: some tests fail
  qmexpect accept   # lists them in test-expectations.txt; commit it
  qmexpect run      # green, until something new breaks

'qmexpect <command> --help' says more. Exit codes: 0 green, 1 red, 2 a wrong call or unreadable input.`,
  pageCommand: `Usage: qmexpect %(usage)s

%(summary)s

Options:
%(options)s

Examples:
%(examples)s`,
  pageRare: 'Rarely needed, see docs/reference/commands.md: %(flags)s',
  optionOutcomes: 'The list of known failures, or a results file in its place. Default: test-expectations.txt.',
  optionBaseline: 'Also excuse what failed in this results file or folder.',
  optionOutput: "Also write the results to this file; '-' is standard output.",
  optionFormat: 'The text report: full, brief, batch, stats or none. Default: brief on a terminal, else batch.',
  optionFailOn: 'Also be red for tests that are fixed, changed, flaky, untested or stale, or for all of these.',
  optionStrict:
    "Be red for a skipped test or a left-out file that is not listed and, with '--baseline', for a deleted test.",
  optionAgainst: 'Be red if the list excuses more than it did where this branch left REV.',
  optionAnnotations: 'Label the run, as in db=pg. Entries can use that as a condition.',
  optionStreams: 'Also write a report, such as junit(file="junit.xml"), html, ctrf or markdown.',
  optionMessages: "A file that rewords qmexpect's messages.",
  optionSuites: 'Named suites, each a list of ids and of other names.',
  optionJson: 'Print the verdict as JSON in place of the text report.',
  optionShowKnown: 'Show the known failures by cause, with their reasons.',
  commandSummarize: 'Print the report of the last run, or of results files, under the present list.',
  examplesSummarize: `qmexpect summarize                       # the last run
qmexpect summarize --known               # which causes are left
qmexpect summarize shards/*.jsonl        # the shards of one run
qmexpect summarize -O last-night.jsonl   # against another run`,
} as const;
