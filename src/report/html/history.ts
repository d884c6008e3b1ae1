import { basename, dirname, join, resolve } from 'node:path';
import { excuses } from '../../expectations/compare.js';
import { type Entry, utcDay } from '../../expectations/entry.js';
import { parseLine } from '../../expectations/parse.js';
import { gitIfAny } from '../../project/git.js';
import { EXPECTATIONS_FILE } from '../../project/lists.js';
import { joinMount, splitMount } from '../../result/mounts.js';
import { isWithin, pathFrom } from '../../result/paths.js';
import type { PageData, Point } from './model.js';

/** What git knows of the expectations files. Without git, or in a shallow clone, that is nothing. */
export interface History {
  readonly burnDown: readonly Point[];
  readonly noHistory: PageData['noHistory'];
  /** The day since which the entry's id has been in its file. */
  since(entry: Entry): string | undefined;
}

/** What one commit did to the lists: by the path of each from the top, how many entries each id gained or lost. */
interface Step {
  readonly time: number;
  readonly gains: Map<string, Map<string, number>>;
}

const PATCH = ['--unified=0', '--no-color', '--no-ext-diff', '--no-textconv', '--no-renames', '--no-prefix'];
const LOG = ['log', '--first-parent', '-m', '--reverse', '--format=@time %ct'];

/** The id on a line that records debt. An old revision may hold any mistake, and then the line records none. */
function debtOn(line: string): string | undefined {
  try {
    const entry = parseLine(line, { file: '' });
    return entry && excuses(entry) ? entry.id : undefined;
  } catch {
    return undefined;
  }
}

function parseSteps(patches: string): Step[] {
  const steps: Step[] = [];
  let gains = new Map<string, number>();
  for (const line of patches.split('\n')) {
    if (line.startsWith('@time ')) steps.push({ time: Number(line.slice(6)) * 1000, gains: new Map() });
    // Without renames, the path stands there twice.
    if (line.startsWith('diff --git '))
      steps.at(-1)?.gains.set(line.slice(11, (line.length + 10) / 2), (gains = new Map<string, number>()));
    const id = /^[+-](?![+-])/.test(line) ? debtOn(line.slice(1)) : undefined;
    if (id !== undefined) gains.set(id, (gains.get(id) ?? 0) + (line[0] === '+' ? 1 : -1));
  }
  return steps;
}

/** One log for all the lists, those that are gone too, so that a commit which changes two of them is one step. */
function stepsOf(root: string, files: readonly string[]): Step[] | NonNullable<History['noHistory']> {
  const ask = (...args: string[]): string | undefined => gitIfAny(root, args);
  const shallow = ask('rev-parse', '--is-shallow-repository');
  if (shallow === 'true') return 'unreadable';
  const below = files.every((file) => basename(file) === EXPECTATIONS_FILE)
    ? [`:(glob)**/${EXPECTATIONS_FILE}`, ':(glob,exclude)**/node_modules/**', ':(glob,exclude)**/.*/**']
    : [];
  const paths = ['--', ...below, ...files.map((file) => `:(literal)${pathFrom(root, resolve(file))}`)];
  const log = shallow && ask(...LOG, ...PATCH, ...paths);
  if (!log) return 'uncommitted';
  const patches = `${log}\n@time ${Math.floor(Date.now() / 1000)}\n${ask('diff', 'HEAD', ...PATCH, ...paths) ?? ''}`;
  // Git sees no lines in UTF-16, or between lone carriage returns, and every count after such a commit would be off.
  return /^Binary files |\r(?!\n)/m.test(patches) ? 'unreadable' : parseSteps(patches);
}

/** `entries` are today's, and name their files from the current folder. `named` is a list of another name than the usual. */
export function readHistory(root: string, entries: readonly Entry[], named: string = ''): History {
  const steps = stepsOf(root, [...new Set([...entries.map(({ file }) => file), named].filter(Boolean))]);
  if (typeof steps === 'string') return { burnDown: [], noHistory: steps, since: () => undefined };
  const top = resolve(root, gitIfAny(root, ['rev-parse', '--show-cdup']) ?? '');
  const [counts, days] = [new Map<string, number>(), new Map<string, string>()];
  const burnDown: Point[] = [];
  let [latest, total] = [0, 0];
  for (const { time, gains } of steps) {
    // Clocks disagree, and a commit must not come before its parent.
    latest = Math.max(latest, time);
    const before = total;
    for (const [name, own] of gains) {
      const path = join(top, name);
      const folder = basename(path) === EXPECTATIONS_FILE ? dirname(path) : root;
      for (const [written, gain] of own) {
        // A list above the root also holds the entries of other packages.
        const id = isWithin(root, folder)
          ? joinMount(pathFrom(root, folder), written)
          : splitMount(pathFrom(folder, root), written);
        if (id === undefined) continue;
        const key = `${path}\n${id}`;
        if (!counts.get(key)) days.set(key, utcDay(new Date(latest)));
        counts.set(key, (counts.get(key) ?? 0) + gain);
        total += gain;
      }
    }
    if (total !== before) burnDown.push([latest, total]);
  }
  // Git knows nothing of a list that has not been added.
  const now = entries.filter(excuses).length;
  if (now !== total) burnDown.push([latest, now]);
  return { burnDown, noHistory: undefined, since: ({ file, id }) => days.get(`${resolve(file)}\n${id}`) };
}
