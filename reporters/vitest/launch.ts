/** What `qmexpect run` starts in place of `vitest run`: the same run, with the gate as its first reporter. */
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type * as VitestNode from 'vitest/node';
import { raiseExitCode } from '../../src/gate/exit-watch.js';
import { MATCH_NOTHING, takeJob } from '../../src/launch/job.js';
import { messages } from '../../src/messages/catalogue.js';
import { errorCode, InputError, isInputError } from '../../src/messages/error.js';
import { withSuggestion } from '../../src/messages/suggest.js';
import { warn } from '../../src/output/sinks.js';
import { findRoot } from '../../src/project/root.js';
import { fileId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { formatShard } from '../../src/result/run.js';
import { putFirst, reportersOf } from './internals.js';
import { isGate, QmexpectReporter } from './reporter.js';

type Options = ReturnType<typeof VitestNode.parseCLI>['options'];
type Finder = (filters?: string[]) => Promise<VitestNode.TestSpecification[]>;

const { job, require, narrow } = takeJob('vitest.mjs', ['run']);

/** What Vitest's own command does to its options once they are parsed. */
function normalized({ exclude, ...options }: Options, filters: readonly string[]): Options {
  return {
    ...options,
    watch: false,
    ...(exclude && { cliExclude: [exclude].flat() }),
    ...(filters.some((filter) => filter.includes(':')) && { includeTaskLocation: options.includeTaskLocation ?? true }),
    ...(typeof options.typecheck?.only === 'boolean' && { typecheck: { enabled: true, ...options.typecheck } }),
  };
}

/** `parseCLI` lets an unknown option pass, where the command refuses it. Only its help tells which ones there are. */
function refuseUnknown(options: Options, parseCLI: typeof VitestNode.parseCLI): void {
  const { log, info } = console;
  let page = '';
  const capture = (text: string): void => void (page += text);
  Object.assign(console, { log: capture, info: capture });
  // The help leaves out options unless the process's own arguments end in this flag.
  const { argv } = process;
  process.argv = ['--help'];
  parseCLI(['vitest', 'run', '--help']);
  process.argv = argv;
  Object.assign(console, { log, info });
  const known = Array.from(page.matchAll(/(?<= )--?(?:no-)?(\w[\w-]*)/g), ([, name]) =>
    name!.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
  );
  const name = Object.keys(options).find((key) => key !== '--' && key !== 'run' && !known.includes(key));
  if (name === undefined || known.length === 0) return;
  const flags = known.map((flag) => `--${flag}`);
  throw new InputError(withSuggestion(messages.unknownRunnerOption({ name: `--${name}` }), `--${name}`, flags));
}

function forJob(options: Options): Options {
  const { purpose, shard, seed, concurrency } = job;
  return {
    ...options,
    ...(concurrency && { maxWorkers: concurrency }),
    ...(seed !== undefined && { sequence: { ...options.sequence, seed, shuffle: { files: true, tests: true } } }),
    ...(shard && { shard: formatShard(shard), passWithNoTests: true }),
    ...(purpose !== 'run' && { shard: undefined, coverage: { ...options.coverage, enabled: false } }),
    ...(purpose === 'collect' && {
      testNamePattern: MATCH_NOTHING,
      passWithNoTests: true,
      update: false,
      bail: 0,
      experimental: { ...options.experimental, preParse: false },
    }),
  } as Options;
}

/** Vitest's own filters match any part of a path, and so would load more files than were asked for. */
function narrowFiles(vitest: VitestNode.Vitest): void {
  const { specifications } = vitest as unknown as { specifications?: { getRelevantTestSpecifications?: Finder } };
  const find = specifications?.getRelevantTestSpecifications?.bind(specifications);
  if (!find) throw new InputError(messages.unknownInternals({ runner: 'Vitest', detail: 'specifications' }));
  const root = findRoot(vitest.config.root);
  specifications!.getRelevantTestSpecifications = async (filters) =>
    narrow(await find(filters), ({ moduleId, project }) => fileId(pathFrom(root, moduleId), project.name));
}

async function main(): Promise<void> {
  const { createVitest, parseCLI } = (await import(
    pathToFileURL(require.resolve('vitest/node')).href
  )) as typeof VitestNode;
  const { filter, options } = parseCLI(['vitest', 'run', ...job.args]);
  if ('help' in options) return;
  refuseUnknown(options, parseCLI);
  if (options.watch) throw new InputError(messages.noWatch());
  Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: process.env.NODE_ENV ?? 'test' });
  const filters = filter.map((path) => path.replaceAll('\\', '/').replace(/^\.\//, ''));

  const vitest = await createVitest('test', forJob(normalized(options, filters)));
  try {
    if (job.purpose !== 'run') Object.assign(vitest, { reporters: reportersOf(vitest).filter(isGate) });
    putFirst(vitest, new QmexpectReporter());
    narrowFiles(vitest);
    await (vitest.config.mergeReports ? vitest.mergeReports() : vitest.start(filters));
  } catch (error) {
    if (errorCode(error) !== 'VITEST_FILES_NOT_FOUND') throw error;
    if (!vitest.config.passWithNoTests) raiseExitCode();
  } finally {
    await vitest.exit();
  }
}

main().catch((error: unknown) => {
  warn(isInputError(error) ? error.message : inspect(error));
  process.exit(isInputError(error) ? 2 : 1);
});
