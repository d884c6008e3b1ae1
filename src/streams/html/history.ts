import { basename, dirname, resolve } from 'node:path';
import { joinMount } from '../../database/mounts.js';
import { type Entry, utcDay } from '../../expectations/entry.js';
import { parseLine } from '../../expectations/parse.js';
import { gitIfAny } from '../../git/git.js';
import { pathFrom } from '../../result/paths.js';
import type { Point } from './model.js';

/** What git knows of the expectations files. Without git, or in a shallow clone, that is nothing. */
export interface History {
  readonly burnDown: readonly Point[];
  /** The day since which the entry's id has been in its file. */
  since(entry: Entry): string | undefined;
}

/** What one commit did to a file: how many entries each id gained or lost. */
interface Step {
  readonly time: number;
  readonly gains: Map<string, number>;
}

const PATCH = ['--unified=0', '--no-color', '--no-ext-diff', '--no-textconv', '--no-renames'];
const LOG = ['log', '--first-parent', '-m', '--reverse', '--format=@time %ct'];

/** The id on a line that records debt. An old revision may hold any mistake, and then the line records none. */
function debtOn(line: string): string | undefined {
  try {
    const entry = parseLine(line, { file: '' });
    return entry?.outcomes.some((outcome) => outcome !== 'PASS') ? entry.id : undefined;
  } catch {
    return undefined;
  }
}

function parseSteps(patches: string): Step[] {
  const steps: Step[] = [];
  for (const line of patches.split('\n')) {
    if (line.startsWith('@time ')) steps.push({ time: Number(line.slice(6)) * 1000, gains: new Map() });
    const id = /^[+-](?![+-])/.test(line) ? debtOn(line.slice(1)) : undefined;
    const gains = steps.at(-1)?.gains;
    if (id !== undefined) gains?.set(id, (gains.get(id) ?? 0) + (line[0] === '+' ? 1 : -1));
  }
  return steps.filter(({ gains }) => gains.size > 0);
}

function stepsOf(path: string): Step[] {
  const ask = (...args: string[]): string | undefined => gitIfAny(dirname(path), ['--literal-pathspecs', ...args]);
  if (ask('rev-parse', '--is-shallow-repository') !== 'false') return [];
  const file = ['--', basename(path)];
  const [log, unsaved] = [ask(...LOG, ...PATCH, ...file), ask('diff', 'HEAD', ...PATCH, ...file)];
  const patches = `${log}\n@time ${Math.floor(Date.now() / 1000)}\n${unsaved ?? ''}`;
  // Git sees no lines in UTF-16, or between lone carriage returns, and every count after such a commit would be off.
  return log && !/^Binary files |\r(?!\n)/m.test(patches) ? parseSteps(patches) : [];
}

/** `files` are named from the current folder, as entries name them. */
export function readHistory(root: string, files: readonly string[]): History {
  const changes: Point[] = [];
  const days = new Map<string, Map<string, string>>();
  for (const file of files) {
    const mount = pathFrom(root, dirname(resolve(file)));
    const counts = new Map<string, number>();
    const since = new Map<string, string>();
    let latest = 0;
    for (const { time, gains } of stepsOf(resolve(file))) {
      // Clocks disagree, and a commit must not come before its parent.
      latest = Math.max(latest, time);
      const day = utcDay(new Date(latest));
      let change = 0;
      for (const [id, gain] of gains) {
        // A mounted file's entries have their folder put before their ids; a named file's have not.
        if (!counts.get(id)) since.set(id, day).set(joinMount(mount, id), day);
        counts.set(id, (counts.get(id) ?? 0) + gain);
        change += gain;
      }
      changes.push([latest, change]);
    }
    days.set(file, since);
  }
  let total = 0;
  return {
    burnDown: changes.sort(([a], [b]) => a - b).map(([time, change]) => [time, (total += change)]),
    since: ({ file, id }) => days.get(file)?.get(id),
  };
}
