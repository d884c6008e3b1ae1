/** A task runner's cache must not answer for a list that has changed. */
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { utcDay } from '../../expectations/entry.js';
import { VERSION } from '../gate/header.js';
import type { AllOptions } from '../../project/options.js';
import { EXPECTATIONS_FILE } from '../../project/lists.js';
import type { Job } from '../job.js';
import { readScripts } from './package-scripts.js';

/** Turbo cannot be told of the lists from outside, so our runs have a cache of their own, which we keep true. */
const TURBO_CACHE = '.turbo/cache/qmexpect';
const INDEX = 'qmexpect.json';

const has = (root: string, ...names: string[]): boolean => names.some((name) => existsSync(join(root, name)));
const hasTurbo = (root: string): boolean => has(root, 'turbo.json', 'turbo.jsonc');
const scriptsSay = (root: string, flag: RegExp): boolean => flag.test([...readScripts(root).values()].join());

function turboVariables(root: string, access: string): NodeJS.ProcessEnv {
  return {
    TURBO_CACHE_DIR: join(root, TURBO_CACHE),
    // Turbo refuses it beside any of these.
    TURBO_CACHE: scriptsSay(root, /turbo\b[^,]* --(?:no-cache|remote-)/) ? undefined : access,
    TURBO_REMOTE_ONLY: undefined,
    TURBO_REMOTE_CACHE_READ_ONLY: undefined,
  };
}

/** The variables that keep every task runner from reading or writing its cache. */
export function uncached(root: string): NodeJS.ProcessEnv {
  return {
    ...(hasTurbo(root) && turboVariables(root, 'local:,remote:')),
    // A daemon would outlive the run, with our hook in its variables.
    ...(has(root, 'nx.json', 'lerna.json') && { NX_SKIP_NX_CACHE: 'true', NX_DAEMON: 'false' }),
  };
}

/** All that decides whether a step is green, apart from what Turbo itself looks at. */
async function keyOf(root: string, options: AllOptions, { args, context, uncached: needsAll }: Job): Promise<string> {
  const { outcomes, failOn, annotations, recheck, strict, baseline, keepGoing, random, seed } = options;
  // These need every result, or let a red step pass for green.
  if (needsAll || strict || baseline || keepGoing || random) return randomUUID();
  const { glob } = await import('tinyglobby');
  const paths = outcomes ? [outcomes] : await glob(`**/${EXPECTATIONS_FILE}`, { cwd: root, ignore: '**/node_modules' });
  const lists = paths.sort().map((path) => {
    const text = readFileSync(resolve(root, path), 'latin1');
    // Without its zero bytes, UTF-16 shows its dates too.
    const days = text.replaceAll('\0', '').match(/\d{4}-\d\d-\d\d/g);
    return [path, text, days?.filter((day) => day < utcDay())];
  });
  const machine = [VERSION, process.platform, process.arch, process.versions.node];
  const all = [lists, failOn, annotations, recheck, seed, args, context, machine];
  return createHash('sha256').update(JSON.stringify(all)).digest('hex');
}

interface Index {
  readonly key?: string;
  /** The hashes of the tasks that are known to run no tests. */
  readonly harmless?: readonly string[];
}

/** A task, as Turbo's summary of a run has it. */
interface Task {
  readonly task: string;
  readonly directory: string;
  readonly hash: string;
  readonly cache?: { readonly status?: string; readonly source?: string };
}

function readJson<Value extends object>(path: string): Partial<Value> {
  try {
    return { ...(JSON.parse(readFileSync(path, 'utf8')) as Value) };
  } catch {
    // What it would have said is then not trusted.
    return {};
  }
}

/** A task with tests that a cache has answered. Only ours knows of the lists. */
export interface Cached {
  readonly folder: string;
  readonly isOurs: boolean;
}

export interface Turbo {
  readonly variables: NodeJS.ProcessEnv;
  /**
   * For after the script. `hasTests` says whether a package's script starts a runner. `red` are the packages in which
   * one was.
   */
  close(hasTests: (folder: string, script: string) => boolean, red: ReadonlySet<string>): Cached[];
}

/** Drops from our cache the tests that were green under other lists. Builds stay. */
export async function prepareTurbo(root: string, options: AllOptions, job: Job): Promise<Turbo | undefined> {
  if (!hasTurbo(root)) return undefined;
  const [cache, runs] = [join(root, TURBO_CACHE), join(root, '.turbo', 'runs')];
  const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
  const hashOf = (name: string): string => name.replace(/[-.].*/, '');
  const key = await keyOf(root, options, job);
  const index = readJson<Index>(join(cache, INDEX));
  const harmless = new Set(index.harmless);
  mkdirSync(cache, { recursive: true });
  const keepOnly = (isKept: (hash: string) => boolean): void => {
    for (const name of namesIn(cache)) if (!isKept(hashOf(name))) rmSync(join(cache, name), { recursive: true });
  };
  const save = (known?: string): void =>
    writeFileSync(join(cache, INDEX), JSON.stringify({ key: known, harmless: [...harmless] }));
  if (index.key !== key) keepOnly((hash) => harmless.has(hash));
  // Until we have seen how the run ends, nothing that it adds is to be trusted.
  save();

  const held = new Set(namesIn(cache).map(hashOf));
  const earlier = new Set(namesIn(runs));
  const keepsSummary = process.env.TURBO_RUN_SUMMARY ?? scriptsSay(root, /--summarize/);
  const local = /\blocal:\w*/.exec(process.env.TURBO_CACHE ?? 'local:rw')?.[0] ?? 'local:';
  return {
    variables: { ...turboVariables(root, `${local},remote:`), TURBO_RUN_SUMMARY: 'true' },
    close(hasTests, red) {
      const summaries = namesIn(runs).flatMap((name) => (earlier.has(name) ? [] : join(runs, name)));
      const tasks = summaries.flatMap((path) => readJson<{ tasks: Task[] }>(path).tasks ?? []);
      for (const path of keepsSummary ? [] : summaries) rmSync(path);
      const green = new Set<string>();
      const answered = tasks.flatMap(({ task, directory, hash, cache: { status, source } = {} }) => {
        const folder = directory.replaceAll('\\', '/');
        // A script may hide its runner's exit code, and Turbo then keeps it as green.
        if (red.has(folder) && hasTests(folder, task)) return [];
        (hasTests(folder, task) ? green : harmless).add(hash);
        return status === 'HIT' && green.has(hash) ? { folder, isOurs: source === 'LOCAL' && held.has(hash) } : [];
      });
      keepOnly((hash) => held.has(hash) || green.has(hash) || harmless.has(hash));
      save(key);
      return answered;
    },
  };
}
