/** A task runner may skip tests only where their last green would hold today. This decides that, and says what it decided. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Entry, isExpired, utcDay } from '../../expectations/entry.js';
import { isPattern, mayMatchBelow } from '../../expectations/pattern.js';
import { flagName } from '../../fields/sources.js';
import { messages } from '../../messages/catalogue.js';
import { formatPlace } from '../../messages/error.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { gitIfAny } from '../../project/git.js';
import { EXPECTATIONS_FILE, findMounts } from '../../project/lists.js';
import { allFields, givenOptions } from '../../project/options.js';
import { readManifestIfAny } from '../../project/root.js';
import type { Rules } from '../../project/rules.js';
import { outerFiles, testFilesIn, workspaceOf, workspacePackages } from '../../project/workspace.js';
import { fileId, fileOf, resourceOf } from '../../result/id.js';
import { pathFrom } from '../../result/paths.js';
import type { Call } from '../command/call.js';
import { nx } from './nx.js';
import { type ListsInWorkspace, type TaskRunner, withValuesJoined } from './task-runner.js';
import { turbo } from './turbo.js';

const TASK_RUNNERS = [turbo, nx];

/** The options under which a step can pass where it otherwise fails, or the reverse. */
const CHANGING_OPTIONS = ['failOn', 'strict', 'baseline', 'keepGoing', 'recheck', 'random', 'annotations'] as const;

const configOf = (tool: TaskRunner, top: string): string | undefined =>
  tool.configs.find((name) => existsSync(join(top, name)));

/** `named` is the one list to use, if there is one. Otherwise that at the top counts even before it exists. */
async function listsIn(top: string, named: string): Promise<ListsInWorkspace> {
  const paths = named ? [named] : ['', ...findMounts(top)].map((mount) => join(top, mount, EXPECTATIONS_FILE));
  return { top, packages: await workspacePackages(top), lists: [...new Set(paths.map((path) => pathFrom(top, path)))] };
}

/** Whether a list differs from where the branch left any of these revisions. If git knows none of them, it may. */
function hasListChanged({ top, lists }: ListsInWorkspace, revisions: readonly string[]): boolean {
  const paths = ['--', `:(glob)**/${EXPECTATIONS_FILE}`, ...lists.map((list) => `:(literal)${list}`)];
  const bases = revisions.flatMap((revision) => gitIfAny(top, ['merge-base', '--', revision, 'HEAD']) ?? []);
  const changes = [['ls-files', '-o', '--exclude-standard'], ...bases.map((base) => ['diff', '--name-only', base])];
  return bases.length === 0 || changes.some((args) => gitIfAny(top, [...args, ...paths]) !== '');
}

/** Whether the list may keep every test file from running. Each step would then pass, and yet the run is red. */
async function mayExcuseEveryFile(root: string, entries: readonly Entry[]): Promise<boolean> {
  const blocking = entries.filter(({ id, outcomes }) => resourceOf(id) ?? outcomes.includes('SKIP'));
  if (blocking.length === 0) return false;
  const files = new Set(blocking.map(({ id }) => fileOf(id)));
  const patterns = [...files].filter(isPattern);
  const isBlocked = (file: string): boolean =>
    files.has(file) || patterns.some((each) => mayMatchBelow(`${each} > *`, file));
  return (await testFilesIn(root)).every((path) => isBlocked(fileId(path)));
}

/** Why no cache may answer in this call, whatever the task runner knows of the lists. */
async function reasonAgainstCaches({ rules, job, flags }: Call): Promise<string | undefined> {
  const isSet = (value: unknown): boolean =>
    typeof value === 'object' ? Object.keys(value!).length > 0 : Boolean(value);
  const given = {
    ...Object.fromEntries(
      CHANGING_OPTIONS.map((name) => [`--${flagName(name, allFields[name])}`, rules.options[name]]),
    ),
    // No file changes when the next call names another list.
    '--outcomes': givenOptions(flags).outcomes,
    '--context': job.context,
    '--seed': job.seed !== undefined,
    '--unskip': job.unskip,
  };
  const flag = Object.entries(given).find(([, value]) => isSet(value))?.[0] ?? job.args[0];
  if (flag !== undefined) return messages.cacheOffForOption({ flag });
  const entries = rules.expectations.everyEntry?.() ?? rules.expectations.entries;
  const expired = entries.find((entry) => isExpired(entry, utcDay()));
  if (expired) return messages.cacheOffForExpiry({ place: formatPlace(expired) });
  return (await mayExcuseEveryFile(rules.root, entries)) ? messages.cacheOffForNoTests() : undefined;
}

/** A task runner of the workspace, and how it is to run under one script. */
export interface TaskRunnerPlan {
  readonly tool: TaskRunner;
  readonly variables: NodeJS.ProcessEnv;
  /** For when the script starts it: the arguments that it gets in place of these. */
  start(args: readonly string[]): string[];
  /** Present once it has started. `maySkipAll` says that it may rightly start no runner at all. */
  started?: { readonly notices: readonly string[]; readonly maySkipAll: boolean };
}

async function planFor(tool: TaskRunner, top: string, call: Call | undefined): Promise<TaskRunnerPlan> {
  const workspace = await listsIn(top, call?.rules.options.outcomes ?? '');
  const lines = tool.linesToAdd(workspace);
  const reason = call && (await reasonAgainstCaches(call));
  const isCacheOn = call !== undefined && !call.job.uncached && !lines && !reason;
  const file = configOf(tool, top);
  const lacking =
    lines &&
    (file ? messages.cacheOffForInputs({ file, lines }) : messages.cacheOffForConfig({ file: tool.configs[0]! }));
  const why = lacking ?? reason;
  const plan: TaskRunnerPlan = {
    tool,
    variables: { ...tool.variables, ...(!isCacheOn && tool.withoutCache) },
    start(given) {
      const end = given.includes('--') ? given.indexOf('--') : given.length;
      const own = withValuesJoined(given.slice(0, end), /^--cache$/).filter(
        (arg) => isCacheOn || !tool.cacheFlags?.test(arg),
      );
      const affected = tool.affected(own, top);
      const hasMissedList = affected && lines !== undefined && hasListChanged(workspace, affected.bases);
      const widened = affected && (hasMissedList || call?.job.uncached) ? affected.everything : undefined;
      plan.started = {
        notices: [
          ...(why && call && !call.job.uncached ? [messages.cacheOff({ tool: tool.title, why })] : []),
          ...(hasMissedList ? [messages.affectedWidened({ tool: tool.title })] : []),
        ],
        maySkipAll: isCacheOn || (affected !== undefined && !widened),
      };
      return [...(widened ?? own), ...given.slice(end)];
    },
  };
  return plan;
}

/** The task runners that a script in this folder may start. Without a `call` of all tests, their caches are off. */
export function planTaskRunners(root: string, call?: Call): Promise<TaskRunnerPlan[]> {
  const top = workspaceOf(root) ?? root;
  const { dependencies, devDependencies } = readManifestIfAny(top);
  // A flag or a variable may name a config in another place.
  const isUsed = (tool: TaskRunner): boolean =>
    configOf(tool, top) !== undefined || tool.package in { ...dependencies, ...devDependencies };
  return Promise.all(TASK_RUNNERS.filter(isUsed).map((tool) => planFor(tool, top, call)));
}

/** For a run that is itself a task: what would keep the task runner from replaying it when it no longer holds. */
export async function noticesAsTask({ root, options, expectations }: Rules): Promise<string[]> {
  const top = workspaceOf(root) ?? root;
  const tool = TASK_RUNNERS.find((each) => process.env[each.inTask] && configOf(each, top));
  if (!tool) return [];
  const paths = options.outcomes
    ? [options.outcomes]
    : [join(top, EXPECTATIONS_FILE), ...outerFiles(root, EXPECTATIONS_FILE)];
  const lists = [...new Set(paths.map((path) => pathFrom(top, path)))];
  const lines =
    top !== root &&
    tool.linesToAdd({ top, packages: [pathFrom(top, root)], lists }, process.env.npm_lifecycle_event ?? 'test');
  const values = { tool: tool.title, file: configOf(tool, top)!, command: qmexpectCommand(['lint']) };
  return [
    ...(lines ? [messages.noticeTaskInputs({ ...values, lines })] : []),
    ...(expectations.entries.some(({ until }) => until) ? [messages.noticeTaskExpiry(values)] : []),
  ];
}
