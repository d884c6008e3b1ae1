/** Turns the ids that were typed, the flags that choose tests, and `rerun`, into the files and tests that each runner is to run. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { suiteLabel } from '../../project/database/database.js';
import { itemOf, type RunnerDatabase } from '../../project/database/databases.js';
import { expandNamed } from '../../project/database/labels.js';
import type { AllOptions } from '../../project/options.js';
import { inputFile } from '../../project/root.js';
import type { Rules } from '../../project/rules.js';
import { openStoredRuns } from '../../project/stored-runs.js';
import { type ChosenTests, chosenTests, judgeLatest } from '../../report/choice.js';
import { judgeRuns } from '../../report/run.js';
import { warn } from '../../report/sinks.js';
import { fileId, fileOf, SEPARATOR } from '../../result/id.js';
import { pathFrom } from '../../result/paths.js';
import { listedId, Result } from '../../result/result.js';
import type { RunEnd } from '../../result/run.js';
import { inSuite, labelSelection } from '../../result/selection.js';
import { isRedIn } from '../../verdict/report.js';
import type { Job } from '../job.js';
import type { Host } from '../process/host.js';
import { type Call, rulesAfter } from './call.js';
import { Collector } from './collector.js';

export type FilesAndTests = Pick<Job, 'files' | 'tests' | 'inOrder'>;

/** The labels for what a person typed: an id, a named suite, or a path as the shell completes it. */
export function labelsOf(operands: readonly string[], root: string, { suites }: Pick<AllOptions, 'suites'>): string[] {
  const labels = operands.map((operand) => {
    const path = fileOf(operand);
    if (/^\[[^]*\]$/.test(operand) && !existsSync(path)) return `${operand} `;
    if (Object.hasOwn(suites, operand) || !existsSync(path)) return operand;
    const fromRoot = pathFrom(root, resolve(path));
    return (fromRoot && fileId(fromRoot)) + operand.slice(path.length);
  });
  return expandNamed(suites, labels);
}

/** What was unexpected in the stored run that `rerun` names. */
interface Rerun {
  readonly file: string;
  readonly ids: readonly string[];
  /** Its reasons for red that running those tests again would not settle. */
  readonly problems: readonly string[];
}

async function readRerun(rules: Rules): Promise<Rerun> {
  const { root, options } = rules;
  const runs = await openStoredRuns(root, [options.rerun], options.annotations);
  const report = await judgeRuns(runs, { ...rules, base: undefined });
  const ids = report.unexpected
    .filter(
      ({ verdict, result }) => (verdict !== 'changed' && verdict !== 'flaky') || isRedIn(report, verdict, result.id),
    )
    .filter(({ result }) => !/file|gone/.test(result.get(Result.UNRUN) ?? ''))
    .map(({ result }) => listedId(result));
  if (!report.against && !report.runs.some(({ end }) => end.filtered)) {
    for (const run of runs) {
      run.read((result) => {
        if (result.outcome === 'UNTESTED') ids.push(listedId(result));
      });
    }
  }
  // That the file is one shard of several is no fault of its own.
  const problems = runs.every(({ header }) => !header.shard)
    ? report.reasons.flatMap(({ kind, message }) => (kind === 'verdict' ? [] : message))
    : report.runs.flatMap(({ source, end }) => (end.complete ? end.problems : messages.redCutShort({ source })));
  const file = inputFile(options.rerun).name;
  return {
    file,
    ids: [...new Set(ids)],
    problems: problems.map((problem) => messages.rerunUnsettled({ file, problem })),
  };
}

/** What the call asks for. */
interface Wanted {
  readonly labels: readonly string[];
  readonly rerun: Rerun | undefined;
  readonly chosen: ChosenTests | undefined;
  /** Whether single tests are to be picked out of their files. Whole files and folders are chosen without loading any. */
  readonly picksTests: boolean;
}

async function wantedUnder(rules: Rules, { operands, flags }: Call): Promise<Wanted> {
  const labels = labelsOf(operands, rules.root, rules.options);
  const rerun = rules.options.rerun ? await readRerun(rules) : undefined;
  const chosen = await chosenTests(rules, flags, () => judgeLatest(rules.root, flags));
  const picksTests = (rerun ?? chosen) !== undefined || labels.some((label) => suiteLabel(label).includes(SEPARATOR));
  return { labels, rerun, chosen, picksTests };
}

/** `files` are the runner's test files, once it has said which those are. */
function filesToLoad({ labels, rerun, chosen, picksTests }: Wanted, files: readonly string[] = []): string[] {
  const more =
    chosen && labels.length === 0 ? [...chosen.labels, ...files.filter((file) => chosen.mayBeIn?.(file))] : [];
  return picksTests ? [...new Set([...labels, ...(rerun?.ids ?? []), ...more].map(fileOf))] : [];
}

function choiceIn(
  database: RunnerDatabase,
  { labels, rerun, chosen, picksTests }: Wanted,
): FilesAndTests & { files: string[] } {
  let { items } = database.select(labels.length > 0 ? labels : ['']);
  const named = new Set(items.map(({ id }) => id));
  if (!picksTests) return { files: database.files.filter((file) => named.has(file)) };
  if (rerun) items = database.select(rerun.ids).items.filter(({ id }) => named.has(id));
  const runnable = items.filter(({ kind, id }) => kind !== 'suite' && (chosen?.has(id) ?? true));
  return {
    files: [...new Set(runnable.map(({ id }) => fileOf(id)))],
    tests: runnable.flatMap(({ kind, id }) => (kind === 'test' ? id : [])),
  };
}

/** Asks each runner of a call which of the wanted tests it has. */
export class Chooser {
  readonly #call: Call;
  readonly #collectors: Collector[] = [];
  #wanted: Promise<Wanted>;
  #hasChosen = false;

  constructor(call: Call) {
    this.#call = call;
    this.#wanted = wantedUnder(call.rules, call);
    // What it throws is thrown again where it is awaited.
    this.#wanted.catch(() => {});
  }

  /** The labels of all that may be wanted, for whoever cannot ask a runner first. */
  async labels(): Promise<string[]> {
    const { labels, rerun, chosen } = await this.#wanted;
    const typed = labels.length > 0 ? [...labels] : [''];
    const ids = rerun?.ids.map(suiteLabel) ?? (chosen?.mayBeIn ? [] : (chosen?.labels ?? []));
    const within = ids.filter(labelSelection(typed).has);
    return within.length > 0 ? within : typed;
  }

  /** Nothing, if this runner has none of them. */
  async chooseFor(host: Host, job: Job): Promise<FilesAndTests | undefined> {
    const { operands, flags } = this.#call;
    const collector = new Collector(host, job);
    this.#collectors.push(collector);
    // The runner's config may name other expectations, more suites or another root, and only its answer tells.
    const rules = await rulesAfter(this.#call, await collector.load(filesToLoad(await this.#wanted)));
    if (rules !== this.#call.rules) this.#wanted = wantedUnder(rules, this.#call);
    const wanted = await this.#wanted;
    await collector.load(filesToLoad(wanted, collector.answer!.notes.files));

    const choice = choiceIn(Collector.database([collector]), wanted);
    if (choice.files.length === 0) return undefined;
    this.#hasChosen = true;
    if (flags.concurrency !== 1 || operands.length < 2) return choice;
    const asTyped = wanted.labels.flatMap((label) => choice.files.filter((file) => inSuite(file, fileOf(label))));
    return { ...choice, files: [...new Set([...asTyped, ...choice.files])], inOrder: true };
  }

  /** For when every runner has been asked. Throws for an id that none of them has, and that is not among the `results`. */
  async checkIds(results: readonly Result[] = []): Promise<void> {
    const { labels, rerun, chosen } = await this.#wanted;
    const database = Collector.database(this.#collectors, results.map(itemOf));
    database.expand(labels);
    if (chosen && !this.#hasChosen && results.length === 0) {
      const { known, group, owner } = this.#call.flags;
      const flags = [known && '--known', group !== undefined && `--group ${group}`, owner && `--owner ${owner}`];
      throw new InputError(messages.nothingChosen({ flags: `'${flags.filter(Boolean).join(' ')}'` }));
    }
    if (!rerun) return;
    for (const id of database.select(rerun.ids).unknown) warn(messages.rerunGone({ id }));
    if (this.#hasChosen || results.length > 0) rerun.problems.forEach(warn);
    else warn(messages.nothingToRerun({ file: rerun.file }));
  }

  /** How a run ends in which no runner had anything to run. */
  async endWithoutTests(): Promise<RunEnd> {
    const { rerun } = await this.#wanted;
    return {
      complete: true,
      problems: rerun?.problems ?? [],
      loaded: [],
      filtered: true,
      someFiles: true,
      mayBeEmpty: Boolean(rerun),
    };
  }
}
