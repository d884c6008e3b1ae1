import { existsSync } from 'node:fs';
import { utcDay } from '../expectations/entry.js';
import { EntrySet } from '../expectations/expectations.js';
import { ownerInReason } from '../expectations/owners.js';
import { SetField } from '../fields/collections.js';
import { refuse } from '../fields/field.js';
import { BooleanField, PathField, TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { formatPlace, InputError } from '../messages/error.js';
import { io } from '../messages/io.js';
import { readBaseRuns } from '../project/check-rules.js';
import { runsWithTests } from '../project/latest-results.js';
import { baseToLint, lastRunIfAny, lint, planTidy } from '../project/lint.js';
import { RangeField, UntilField } from '../project/option-fields.js';
import { type AllOptions, lintFields, optionFields, resolveOptions } from '../project/options.js';
import { loadExpectations, openRules, type Rules, strictRules } from '../project/rules.js';
import { openWithOptions, optionsFor } from '../project/stored-runs.js';
import {
  type AcceptOptions,
  commitUpdate,
  planAccept,
  planPrune,
  UnfitRun,
  type Update,
  type UpdateTarget,
} from '../project/update.js';
import { type Choice, type ChosenTests, chosenTests, isChoice, judgeLatest } from '../report/choice.js';
import { judgeRuns } from '../report/run.js';
import { warn } from '../report/sinks.js';
import { printable } from '../report/terminal.js';
import { inMemory, PACKAGE, type StoredRun } from '../result/run.js';
import { gateLines, hasNamedConfig } from '../run/advice/gate-lines.js';
import { labelsOf } from '../run/command/choose.js';
import { additionsIn } from '../update/known.js';
import { compareRuns } from '../verdict/compare-runs.js';
import { growthReasons, summaryLines } from '../verdict/since-base.js';
import { choiceFields, filesAndIds, onlyField } from './choosing.js';
import { type Command, defineCommand, type Invocation, judgingArgs, sayWhichRuns } from './command.js';
import { changeLines, describeUpdate } from './update-report.js';

const shared = {
  outcomes: optionFields.outcomes,
  annotations: optionFields.annotations,
  only: onlyField,
  ...choiceFields,
  dryRun: new BooleanField({ description: help.optionDryRun }),
  strict: optionFields.strict,
  baseline: new PathField({ description: help.optionUpdateBaseline, valueName: 'FILE' }),
};

/** The ids of the tests that fail in these runs, and that the base did not have. */
async function newFailures(root: string, runs: readonly StoredRun[], { baseline }: AllOptions): Promise<Set<string>> {
  if (!baseline) throw new InputError(messages.newNeedsBaseline());
  const list = new EntrySet([]);
  const base = { runs: await readBaseRuns(root, baseline), list };
  const terms = { today: utcDay(), sameCommand: runs[0]?.header.check?.sameCommand ?? false };
  const { fates, problems } = compareRuns(base, { runs: runs.map(inMemory), list }, terms);
  if (problems.length > 0) throw new InputError(problems.join('\n'));
  return new Set(fates.flatMap(({ kind, now }) => (kind === 'newFailure' ? now!.judged.result.id : [])));
}

/** The tests that the flags choose. A group is one of the `named` runs, or else of the latest results. */
async function chosenAmong(
  { root, options }: Pick<Rules, 'root' | 'options'>,
  choice: Choice,
  named: readonly StoredRun[] | undefined,
): Promise<ChosenTests | undefined> {
  if (!isChoice(choice)) return undefined;
  const rules = await openRules(root, { ...options, against: '' });
  return chosenTests(rules, choice, () =>
    named ? judgeRuns(named, { ...rules, keepKnown: true }) : judgeLatest(root, { outcomes: options.outcomes }),
  );
}

class OwnerField extends TextField {
  override validate(value: unknown): string {
    const owner = super.validate(value).trim().replace(/^@?/, '@');
    return ownerInReason(owner) === owner ? owner : refuse(messages.badOwner, value);
  }
}

async function update(
  invocation: Invocation<typeof shared & { new?: BooleanField }>,
  plan: (target: UpdateTarget, runs: readonly StoredRun[], options: AcceptOptions) => Update,
): Promise<number> {
  const { flags } = invocation;
  const { files, ids } = filesAndIds(invocation);
  const {
    root,
    runs: opened,
    options,
  } = await openWithOptions({ ...invocation, flags: { ...flags, baseline: '' } }, files);
  if (files.length === 0 && opened.some(({ header }) => PACKAGE in header.annotations)) sayWhichRuns(opened);
  const { outcomes, failOn } = options;
  const only = labelsOf(ids, root, options);
  // For `accept`, `--known` alone says what may be written, and chooses nothing.
  const choice = { ...flags, known: flags.known && (plan === planPrune || flags.group !== undefined) };
  const chosen = await chosenAmong({ root, options }, choice, files.length > 0 ? opened : undefined);
  const labels = only.length > 0 ? only : (chosen?.labels ?? []);
  const runs =
    files.length === 0 && labels.length > 0 ? await runsWithTests(root, opened, labels, options.annotations) : opened;
  // Here a baseline excuses nothing, and only says which tests there were. One that the run recorded may have stayed on CI.
  // After `check` it is the base, whose tests need no entry to be deleted.
  const named = options.strict && !runs[0]?.header.check ? optionsFor(root, runs, flags).baseline : '';
  const baseline =
    named && (flags.baseline || existsSync(named))
      ? (await loadExpectations(root, outcomes, named)).baseline
      : undefined;
  const strict = strictRules(root, options, baseline);
  const fresh = flags.new ? await newFailures(root, runs, optionsFor(root, runs, flags)) : undefined;
  const among = (fresh ?? chosen) && {
    has: (id: string): boolean => [fresh, chosen].every((some) => some?.has(id) ?? true),
  };
  const planned = (): Update => plan({ root, outcomes }, runs, { ...flags, only, among, failOn, strict });
  try {
    const done = flags.dryRun ? planned() : await commitUpdate(planned);
    io.stdout.write(describeUpdate(done, flags.dryRun ?? false, judgingArgs(invocation)));
    const isFirst =
      done.files.some(({ before }) => !before) ||
      (additionsIn(done.change).length > 0 && hasNamedConfig(root, runs[0]!.header));
    if (!flags.dryRun && isFirst) {
      const lines = await gateLines(root, runs[0]!.header);
      if (lines.length > 0) io.stdout.write(`\n${printable(lines.join('\n'))}\n`);
    }
    return done.stillRed.length > 0 || done.left?.length ? 1 : 0;
  } catch (error) {
    if (!(error instanceof UnfitRun)) throw error;
    warn(error.message);
    return 1;
  }
}

const accept = defineCommand({
  operands: '[files…] [ids…]',
  fields: {
    ...shared,
    known: new BooleanField({ description: help.optionKnown }),
    new: new BooleanField({ description: help.optionNew }),
    reason: new TextField({ description: help.optionReason, valueName: 'TEXT' }),
    assign: new OwnerField({ description: help.optionAssign, valueName: 'OWNER' }),
    until: new UntilField({ description: help.optionUntil, valueName: 'DAY' }),
    when: new SetField(new TextField(), { description: help.optionWhen, valueName: 'NAMES' }),
    maxNew: new RangeField(0, { description: help.optionMaxNew, valueName: 'N' }),
    failOn: optionFields.failOn,
  },
  summary: help.commandAccept,
  examples: help.examplesAccept,
  run: (invocation) => update(invocation, planAccept),
});

const prune = defineCommand({
  operands: '[files…] [ids…]',
  fields: { ...shared, streak: new RangeField(1, { description: help.optionStreak, valueName: 'N' }) },
  summary: help.commandPrune,
  examples: help.examplesPrune,
  run: (invocation) => update(invocation, planPrune),
});

const lintCommand = defineCommand({
  operands: '',
  fields: {
    outcomes: optionFields.outcomes,
    strict: new BooleanField({ description: help.optionLintStrict }),
    against: optionFields.against,
    fix: new BooleanField({ description: help.optionFix }),
    ...lintFields,
  },
  summary: help.commandLint,
  examples: help.examplesLint,
  async run({ flags, operands: [operand], root, options }) {
    if (operand !== undefined) throw new InputError(messages.lintOperand({ operand }));
    if (flags.against === '' && !resolveOptions(root).against)
      throw new InputError(messages.revisionEmpty({ name: '--against' }));
    const { outcomes, annotations, strict, against, requireReason, maxDays } = options;
    const target = { root, outcomes };
    const terms = {
      requireReason,
      maxDays,
      strict,
      annotations: Object.keys(annotations),
      runs: await lastRunIfAny(root),
    };
    const tidied = flags.fix ? await commitUpdate(() => planTidy(target, terms)) : undefined;
    const base = against ? baseToLint(target, against, terms.runs) : undefined;
    const { findings, entries, files, sinceBase: since, listSummary } = lint(target, { ...terms, base });
    const reasons = since ? growthReasons(since) : [];
    const count =
      findings.filter(({ warning }) => !warning).length + (since?.problem ? 1 : (since?.change.growth.length ?? 0));
    const fixable = findings.filter((finding) => finding.fixable).length;
    const lines = [
      ...(tidied ? changeLines(tidied, false) : []),
      ...(tidied?.files ?? []).map(({ name }) => messages.lintTidied({ file: name })),
      ...findings.map(
        (finding) =>
          `${formatPlace(finding)}: ${finding.warning ? messages.lintWarning({ message: finding.message }) : finding.message}`,
      ),
      ...reasons.map(({ message }) => message),
      ...(listSummary ? summaryLines(listSummary, 0).map(({ title }) => title) : []),
      (count > 0 ? messages.lintCounts : messages.lintClean)({ count, entries, files }),
      ...(fixable > 0 ? [messages.lintFixable({ count: fixable })] : []),
    ];
    io.stdout.write(`${printable(lines.join('\n'))}\n`);
    return count > 0 ? 1 : 0;
  },
});

/** The commands that change or check the expectations. */
export const updateCommands: Readonly<Record<string, Command>> = { accept, prune, lint: lintCommand };
