/** A group keeps its number until the next whole run, so that `--group 2` means the same after any run of a few tests. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { EARLIER_FOLDER } from '../formats/read.js';
import { isWhole } from '../result/coverage.js';
import { START_TIME } from '../result/run.js';
import type { Report } from '../verdict/report.js';
import { RESULTS_FOLDER } from './last-run.js';

/** The keys of the groups in the order of their numbers. `since` is the start of the whole run that they began with. */
interface Numbered {
  readonly since?: string | undefined;
  readonly known?: readonly string[];
  readonly unexpected?: readonly string[];
}

export function groupNumbersIn(root: string, { runs }: Pick<Report, 'runs'>): NonNullable<Report['numberGroups']> {
  const path = join(root, RESULTS_FOLDER, EARLIER_FOLDER, 'groups.json');
  const start = isWhole(runs) ? runs[0]?.header.annotations[START_TIME] : undefined;
  const read = (): Numbered => {
    try {
      const kept = { ...(JSON.parse(readFileSync(path, 'utf8')) as Numbered) };
      return isWhole(runs) && (start === undefined || kept.since !== start) ? {} : kept;
    } catch {
      return {};
    }
  };
  return (kind, keys) => {
    const kept = read();
    const all = [...new Set([...(Array.isArray(kept[kind]) ? (kept[kind] as string[]) : []), ...keys])];
    try {
      mkdirSync(dirname(path), { recursive: true });
      if (all.length !== kept[kind]?.length)
        writeFileSync(path, JSON.stringify({ since: start, ...kept, [kind]: all }));
    } catch {
      // Where nothing can be written, no later run can be kept either.
    }
    const numbers = new Map(all.map((key, index) => [key, index + 1]));
    return keys.map((key) => numbers.get(key)!);
  };
}
