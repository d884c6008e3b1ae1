import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Database, Item } from '../database/database.js';
import { splitLabel } from '../database/labels.js';
import { MountDatabase } from '../database/mount-database.js';
import { ResultsDatabase } from '../database/results-database.js';
import { factsOf } from '../expectations/conditions.js';
import { utcDay } from '../expectations/entry.js';
import { formatEntry } from '../expectations/format.js';
import { ListField, PairsField } from '../fields/collections.js';
import { BooleanField, PathField } from '../fields/scalars.js';
import { labelsOf } from '../launch/command/choose.js';
import { CollectionError, Collector } from '../launch/command/collector.js';
import type { Host } from '../launch/job.js';
import { hostsFor } from '../launch/process/local-host.js';
import { help } from '../messages/catalogue.js';
import { formatPlace } from '../messages/error.js';
import { warn } from '../output/sinks.js';
import { type AllOptions, optionFields, resolveOptions, runFields } from '../project/options.js';
import { compareIds, fileOf, splitProject } from '../result/id.js';
import { mergeHeaders } from '../result/merge.js';
import { pathFrom } from '../result/paths.js';
import type { Annotations } from '../result/result.js';
import { RESULTS_FOLDER } from '../store/last-run.js';
import { loadExpectations } from '../store/load-expectations.js';
import { openStoredRuns } from '../store/stored-runs.js';
import { printable } from '../streams/terminal.js';
import { defineCommand, type Invocation } from './command.js';
import { jobOf } from './job.js';

const fields = {
  recursive: new BooleanField({ description: help.optionRecursive, short: 'R' }),
  long: new BooleanField({ description: help.optionLong, short: 'l' }),
  results: new ListField(new PathField(), { description: help.optionResults, valueName: 'FILE' }),
  last: new BooleanField({ description: help.optionLast }),
  mount: new PairsField({ description: help.optionMount, valueName: 'FOLDER=FILE', rare: true }),
  outcomes: optionFields.outcomes,
  annotations: optionFields.annotations,
  context: runFields.context,
  loadContext: runFields.loadContext,
  runner: runFields.runner,
  script: runFields.script,
};

interface Source {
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

async function fromResults({ flags, root }: Invocation<typeof fields>, options: AllOptions): Promise<Source> {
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

async function collect(invocation: Invocation<typeof fields>, early: AllOptions, hosts: Host[]): Promise<Source> {
  const { flags, operands } = invocation;
  const collector = new Collector(hosts, jobOf(invocation, early));
  // What a folder holds directly is known without loading a file.
  const needed = (root: string, options: AllOptions): string[] =>
    labelsOf(operands.length > 0 ? operands : [''], root, options)
      .map(fileOf)
      .filter(
        (label) =>
          flags.recursive || !statSync(resolve(root, splitProject(label)[1]), { throwIfNoEntry: false })?.isDirectory(),
      );
  await collector.load(needed(invocation.root, early));
  const { root, options: configured } = collector.runnerInfo!;
  const options = resolveOptions(root, configured, flags);
  const { annotations } = collector.header!;
  return { database: await collector.load(needed(root, options)), root, options, annotations };
}

async function fromRunner(invocation: Invocation<typeof fields>, options: AllOptions): Promise<Source> {
  let output = '';
  const { root, operands } = invocation;
  const labels = labelsOf(operands.length > 0 ? operands : [''], root, options);
  const hosts = await hostsFor(root, options.script, labels, (text) => (output += text));
  try {
    return await collect(invocation, options, hosts);
  } catch (error) {
    process.stderr.write(output);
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
async function longFormat({ root, options, annotations }: Source): Promise<(item: Item) => string[]> {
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
    const { flags, operands, root } = invocation;
    const early = resolveOptions(root, undefined, flags);
    let source: Source;
    try {
      source = await (flags.results || flags.last || flags.mount ? fromResults : fromRunner)(invocation, early);
    } catch (error) {
      if (!(error instanceof CollectionError)) throw error;
      warn(error.message);
      return error.exitCode;
    }
    const labels = labelsOf(operands.length > 0 ? operands : [''], source.root, source.options);
    const linesOf = flags.long ? await longFormat(source) : ({ id }: Item): string[] => [id];
    const lines = listed(source.database, labels, flags.recursive ?? false).flatMap(linesOf);
    process.stdout.write(printable(lines.map((line) => `${line}\n`).join('')));
    return 0;
  },
});
