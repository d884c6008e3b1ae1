import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { factsOf } from '../expectations/conditions.js';
import { utcDay } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { ListField, PairsField } from '../fields/collections.js';
import { BooleanField, PathField } from '../fields/scalars.js';
import { help } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { io } from '../messages/io.js';
import type { Database, Item } from '../project/database/database.js';
import { MountDatabase, ResultsDatabase } from '../project/database/databases.js';
import { splitLabel } from '../project/database/labels.js';
import { RESULTS_FOLDER } from '../project/last-run.js';
import { type AllOptions, optionFields, runFields } from '../project/options.js';
import { loadExpectations } from '../project/rules.js';
import { openStoredRuns } from '../project/stored-runs.js';
import { chosenTests, isChoice, judgeLatest } from '../report/choice.js';
import { warn } from '../report/sinks.js';
import { printable } from '../report/terminal.js';
import { compareIds, fileOf, splitProject, withoutProject } from '../result/id.js';
import { pathFrom } from '../result/paths.js';
import type { Annotations } from '../result/result.js';
import { mergeHeaders } from '../result/run.js';
import { configuredBy } from '../run/command/call.js';
import { labelsOf } from '../run/command/choose.js';
import { CollectionError, Collector } from '../run/command/collector.js';
import type { Output } from '../run/job.js';
import { type Host, localHost, packageHost } from '../run/process/host.js';
import { namesOfStarts, scriptsReaching } from '../run/script/steps.js';
import { choiceFields } from './choosing.js';
import { defineCommand, type Invocation } from './command.js';
import { jobOf } from './job.js';

const fields = {
  recursive: new BooleanField({ description: help.optionRecursive, short: 'R' }),
  long: new BooleanField({ description: help.optionLong, short: 'l' }),
  results: new ListField(new PathField(), { description: help.optionResults, valueName: 'FILE' }),
  last: new BooleanField({ description: help.optionLast }),
  mount: new PairsField({ description: help.optionMount, valueName: 'FOLDER=FILE', rare: true }),
  ...choiceFields,
  outcomes: optionFields.outcomes,
  annotations: optionFields.annotations,
  context: runFields.context,
  loadContext: runFields.loadContext,
  runner: runFields.runner,
  script: runFields.script,
};

interface Listing {
  readonly database: Database;
  readonly root: string;
  readonly options: AllOptions;
  /** What the conditions of entries are checked against. */
  readonly annotations: Annotations;
}

/** The nearest folders, from `folder` down, that hold a last run. */
function foldersWithResults(folder: string): string[] {
  if (existsSync(join(folder, RESULTS_FOLDER))) return [folder];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name))
    .flatMap(({ name }) => foldersWithResults(join(folder, name)));
}

async function fromResults({ flags, root, options }: Invocation<typeof fields>): Promise<Listing> {
  const found = flags.last ? foldersWithResults(root) : [];
  const places: [folder: string, files: string[]][] = [
    ...(flags.last && found.length === 0 ? [root] : found).map((folder): [string, string[]] => [folder, []]),
    ...Object.entries(flags.mount ?? {}).map(([folder, file]): [string, string[]] => [resolve(folder), [file]]),
  ];
  if (flags.results) places.push([root, flags.results]);
  const mounted = await Promise.all(
    places.map(async ([folder, files]) => ({
      mount: pathFrom(root, folder),
      runs: await openStoredRuns(folder, files, options.annotations),
    })),
  );
  return {
    database: new MountDatabase(mounted.map(({ mount, runs }) => [mount, new ResultsDatabase(runs)])),
    root,
    options,
    annotations: mergeHeaders(mounted.flatMap(({ runs }) => runs.map(({ header }) => header))).annotations,
  };
}

async function collect(invocation: Invocation<typeof fields>, hosts: readonly Host[]): Promise<Listing> {
  const { flags, operands } = invocation;
  const collectors = hosts.map((host) => new Collector(host, jobOf(invocation)));
  // What a folder holds directly is known without loading a file.
  const isFolder = (root: string, label: string): boolean =>
    statSync(resolve(root, withoutProject(label)), { throwIfNoEntry: false })?.isDirectory() ?? false;
  const load = async ({ root, options }: Pick<Listing, 'root' | 'options'>): Promise<void> => {
    const files = labelsOf(operands.length > 0 ? operands : [''], root, options).map(fileOf);
    for (const collector of collectors)
      await collector.load(files.filter((label) => flags.recursive || isChoice(flags) || !isFolder(root, label)));
  };
  await load(invocation);
  const answer = collectors.at(-1)!.answer!;
  const { root, options } = configuredBy(answer, invocation.root, flags) ?? invocation;
  await load({ root, options });
  return { database: Collector.database(collectors), root, options, annotations: answer.header!.annotations };
}

/** A host for each runner that may have the named tests. A script that starts several runs once for each. */
async function hostsFor({ root, operands, options }: Invocation<typeof fields>, output: Output): Promise<Host[]> {
  if (!options.script) return [await localHost(root, undefined, output)];
  const labels = labelsOf(operands.length > 0 ? operands : [''], root, options);
  const scripts = await scriptsReaching(root, options.script, labels);
  const starts = scripts.flatMap(({ folder, name }) =>
    namesOfStarts(join(root, folder), name).map((start) => ({ folder, start })),
  );
  return Promise.all(starts.map(({ folder, start }) => packageHost(root, folder, start, output)));
}

async function fromRunner(invocation: Invocation<typeof fields>): Promise<Listing> {
  let output = '';
  const hosts = await hostsFor(invocation, (text) => (output += text));
  try {
    return await collect(invocation, hosts);
  } catch (error) {
    io.stderr.write(output);
    throw error;
  } finally {
    // No test has passed, so the steps that wait for that must not run.
    await Promise.all(hosts.map((host) => host.finish(1)));
  }
}

/** A test stands for itself, and a suite for what it holds. */
function listed(database: Database, labels: readonly string[], recursive: boolean): Item[] {
  database.expand(labels);
  const { items } = database.select(labels);
  const named = new Set(
    labels.flatMap((label) => [splitProject(label)[1].replace(/ >$/, ''), `${splitProject(label)[1]}/`]),
  );
  const isNamed = (id: string): boolean => named.has(splitProject(id)[1]);
  return items
    .filter(({ kind, id }) => (isNamed(id) ? kind !== 'suite' : recursive || isNamed(splitLabel(id)[0])))
    .sort((a, b) => compareIds(a.id, b.id));
}

/** Returns a function that gives an item's lines: its kind and id, then each entry that governs it. */
async function longFormat({ root, options, annotations }: Listing): Promise<(item: Item) => string[]> {
  const expectations = await loadExpectations(root, options.outcomes);
  const here = { facts: factsOf(annotations), target: 'local', today: utcDay() };
  return ({ kind, id }) => {
    const [project, rest] = splitProject(id);
    const entries = kind === 'suite' ? [] : expectations.lookup(rest, { ...here, project }).entries;
    const lines = entries.map((entry) => `${formatPlace(entry)}: ${formatEntry(entry).replace(/ {3,}/, '  ')}`);
    return [kind.padEnd(10) + id, ...lines.map((line) => ' '.repeat(12) + line)];
  };
}

export const ls = defineCommand({
  operands: '[ids…] [-- runner args]',
  fields,
  summary: help.commandLs,
  details: help.detailsLs,
  examples: help.examplesLs,

  async run(invocation) {
    const { flags, operands } = invocation;
    let source: Listing;
    try {
      source = await (flags.results || flags.last || flags.mount ? fromResults : fromRunner)(invocation);
    } catch (error) {
      if (!(error instanceof CollectionError)) throw error;
      warn(error.message);
      return error.exitCode;
    }
    const labels = labelsOf(operands.length > 0 ? operands : [''], source.root, source.options);
    const linesOf = flags.long ? await longFormat(source) : ({ id }: Item): string[] => [id];
    const expectations = isChoice(flags) && (await loadExpectations(source.root, source.options.outcomes));
    const chosen =
      expectations && (await chosenTests({ ...source, expectations }, flags, () => judgeLatest(source.root, flags)));
    const items = listed(source.database, labels, Boolean(flags.recursive || chosen));
    const lines = items.filter(({ kind, id }) => !chosen || (kind !== 'suite' && chosen.has(id))).flatMap(linesOf);
    io.stdout.write(printable(lines.map((line) => `${line}\n`).join('')));
    return 0;
  },
});
