/** Entries whose file has moved to another folder, or whose project has a new name. */
import { conditionsHold } from '../expectations/conditions.js';
import { type Entry, isForeign, scriptOf } from '../expectations/entry.js';
import { isPattern, literalsOf, matchesLiterals } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { fileOf, resourceOf, splitProject, unescapeTitle } from '../result/id.js';
import type { Result } from '../result/result.js';
import { compareSignatures, signaturesOf } from '../result/signature.js';
import type { Correction } from './report.js';
import type { Regression } from './unapplied.js';

interface Move {
  readonly from: string;
  readonly to: string;
}

const nameOf = (file: string): string => file.slice(file.lastIndexOf('/') + 1);
const titlesOf = (id: string): string => id.slice(fileOf(id).length);

/** Whether the entry is for this failure. The signature of a failed load holds paths, so a move changes it. */
function describes({ outcomes, signatures }: Entry, result: Result): boolean {
  return (
    outcomes.includes(result.outcome) && (result.kind !== 'test' || compareSignatures(signatures, result) !== 'other')
  );
}

/** The move of a file as that of a folder, and how many names the two paths end in alike. */
function folderMove({ from, to }: Move): Move & { alike: number } {
  const [old, now] = [from.split('/'), to.split('/')];
  let alike = 0;
  while (alike < Math.min(old.length, now.length) && old.at(-1 - alike) === now.at(-1 - alike)) alike++;
  const folder = (names: string[]): string =>
    names
      .slice(0, -alike)
      .map((name) => `${name}/`)
      .join('');
  return { from: folder(old), to: folder(now), alike };
}

/** The moves that score higher than any other from the same place, and any other to it. */
function unrivalled(moves: readonly Move[], score: (move: Move) => number = () => 0): Move[] {
  const distinct = [...new Map(moves.map((move) => [`${move.from}\n${move.to}`, move])).values()];
  const winners = (side: keyof Move): Move[] =>
    [...groupBy(distinct, (move) => move[side]).values()].flatMap((rivals) => {
      const [best, second] = rivals.map((move) => ({ move, points: score(move) })).sort((a, b) => b.points - a.points);
      return best!.points === second?.points ? [] : best!.move;
    });
  const arrivals = new Set(winners('to'));
  return winners('from').filter((move) => arrivals.has(move));
}

/** A file's path, and what is left of it without each folder in turn. */
const endsOf = (file: string): string[] => file.split('/').map((_, start, names) => names.slice(start).join('/'));

/** Among so many files that are equally alike, no one is the likeliest. */
const MOST_RIVALS = 20;

/**
 * A file has moved if it is gone, and one of the same name has a new failure that its entry describes. The files that
 * went with it need no such proof. `files` are those that ran.
 */
export function folderMoves(
  unnamed: readonly Entry[],
  regressions: readonly Regression[],
  files: readonly string[],
  exists: (path: string) => boolean,
): Correction[] {
  const lost = regressions.length === 0 ? [] : unnamed.filter((entry) => !exists(scriptOf(entry) ?? '.'));
  const keysOf = (id: string, marks: readonly string[]): string[][] =>
    endsOf(fileOf(id)).map((end) => [...marks, ''].map((mark) => `${mark} ${end}${isPattern(id) ? '' : titlesOf(id)}`));
  const filed = lost.flatMap((entry) =>
    keysOf(entry.id, entry.signatures).flatMap((keys) => keys.map((key) => ({ key, entry }))),
  );
  const candidates = groupBy(filed, ({ key }) => key);
  const namesakes = groupBy(files, nameOf);
  const witnessed = regressions.flatMap(({ id, result, expectation }) => {
    const to = fileOf(id);
    const under = (keys: readonly string[]): Entry[] =>
      keys.flatMap((key) => candidates.get(key)?.slice(0, MOST_RIVALS) ?? []).map(({ entry }) => entry);
    // A pattern says little of its file, so the path has to say more.
    const fits = (entry: Entry): boolean =>
      !isPattern(entry.id) ||
      (!resourceOf(id) &&
        matchesLiterals(literalsOf(titlesOf(entry.id)), titlesOf(id)) &&
        (namesakes.get(nameOf(to))?.length === 1 || folderMove({ from: fileOf(entry.id), to }).alike > 1));
    const patterns = keysOf(to, signaturesOf(result));
    for (const [level, keys] of expectation.entries.length > 0 ? [] : keysOf(id, signaturesOf(result)).entries()) {
      const found = under([...keys, ...patterns[level]!]).filter((entry) => fits(entry) && describes(entry, result));
      if (found.length > 0)
        return [...new Set(found.map((entry) => fileOf(entry.id)))].slice(0, 2).map((from) => ({ from, to }));
    }
    return [];
  });
  const proved = unrivalled(witnessed, (move) => folderMove(move).alike);
  const homes = new Map(proved.map(({ from, to }) => [from, to]));
  const distinct = new Map(proved.map(folderMove).map((move) => [`${move.from}\n${move.to}`, move]));
  const folders = groupBy(distinct.values(), ({ from }) => from);

  return (folders.size > 0 ? unnamed : []).flatMap((entry) => {
    const file = fileOf(entry.id);
    const head = literalsOf(file)[0]!;
    // Of a pattern for several files, only the folder can be looked for.
    const place = isPattern(file) ? head.slice(0, head.lastIndexOf('/') + 1) : file;
    if (!place || isForeign(entry) || exists(unescapeTitle(place))) return [];
    const found = (
      homes.has(file) ? [] : ['', ...Array.from(place.matchAll(/\//g), ({ index }) => place.slice(0, index + 1))]
    )
      .flatMap((from) => folders.get(from)?.slice(0, MOST_RIVALS) ?? [])
      .filter(({ from, to }) => exists(unescapeTitle(to + place.slice(from.length))))
      .map(({ from, to }) => to + file.slice(from.length));
    const home = homes.get(file) ?? (new Set(found).size === 1 ? found[0] : undefined);
    const id = home && home + titlesOf(entry.id);
    return id ? { kind: 'move' as const, from: entry, to: { ...entry, id }, tests: [id] } : [];
  });
}

/**
 * A project has a new name if no whole run has the old one, no entry has the new one, and the new one fails as
 * entries say of the old. `files` are those that ran, each with its project.
 */
export function projectRenames(
  entries: readonly Entry[],
  regressions: readonly Regression[],
  files: readonly string[],
): Correction[] {
  const projects = new Set(files.map((file) => splitProject(file)[0]));
  // A run of one project may be one leg of a matrix, whose other legs have other names.
  if (projects.size < 2 || regressions.length === 0) return [];
  const projectsOf = ({ conditions }: Entry): string[] =>
    conditions.flatMap(({ name, values }) => (name === 'project' ? values : []));
  const listed = new Set(entries.flatMap(projectsOf));
  const witnessed = regressions.flatMap(({ result, expectation, circumstances }) =>
    (listed.has(circumstances.project) || !circumstances.project ? [] : expectation.named)
      .filter((entry) => describes(entry, result))
      .flatMap((entry) =>
        projectsOf(entry)
          .filter(
            (project) => !projects.has(project) && conditionsHold(entry.conditions, { ...circumstances, project }),
          )
          .map((from) => ({ from, to: circumstances.project })),
      ),
  );
  const names = new Map(unrivalled(witnessed).map(({ from, to }) => [from, to]));
  return entries.flatMap((entry) => {
    if (entry.shared || !projectsOf(entry).some((name) => names.has(name))) return [];
    const conditions = entry.conditions.map((each) =>
      each.name === 'project' ? { ...each, values: each.values.map((name) => names.get(name) ?? name) } : each,
    );
    return { kind: 'move' as const, from: entry, to: { ...entry, conditions }, tests: [entry.id] };
  });
}
