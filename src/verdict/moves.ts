/** Entries whose file has moved to another folder, or whose project has a new name. */
import { conditionsHold } from '../expectations/conditions.js';
import { type Entry, isForeign, scriptOf } from '../expectations/entry.js';
import { isPattern, literalsOf, matchesLiterals } from '../expectations/pattern.js';
import { groupBy } from '../result/group.js';
import { fileOf, resourceOf, splitProject, unescapeTitle } from '../result/id.js';
import type { Result } from '../result/result.js';
import { compareSignatures } from '../result/signature.js';
import type { Mend } from './report.js';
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

/**
 * A file has moved if it is gone, and one of the same name has a new failure that its entry describes. The files that
 * went with it need no such proof. `files` are those that ran.
 */
export function folderMoves(
  unnamed: readonly Entry[],
  regressions: readonly Regression[],
  files: readonly string[],
  exists: (path: string) => boolean,
): Mend[] {
  const lost = regressions.length === 0 ? [] : unnamed.filter((entry) => !exists(scriptOf(entry) ?? '.'));
  const keyOf = (id: string): string => nameOf(fileOf(id)) + (isPattern(id) ? '' : titlesOf(id));
  const candidates = groupBy(lost, ({ id }) => keyOf(id));
  const namesakes = groupBy(files, nameOf);
  const witnessed = regressions.flatMap(({ id, result, expectation }) => {
    const to = fileOf(id);
    // A pattern says little of its file, so the path has to say more.
    const patterns = (resourceOf(id) ? [] : (candidates.get(nameOf(to)) ?? [])).filter(
      (entry) =>
        matchesLiterals(literalsOf(titlesOf(entry.id)), titlesOf(id)) &&
        (namesakes.get(nameOf(to))?.length === 1 || folderMove({ from: fileOf(entry.id), to }).alike > 1),
    );
    const entries = expectation.entries.length > 0 ? [] : [...(candidates.get(keyOf(id)) ?? []), ...patterns];
    return entries.filter((entry) => describes(entry, result)).map((entry) => ({ from: fileOf(entry.id), to }));
  });
  const proved = unrivalled(witnessed, (move) => folderMove(move).alike);
  const homes = new Map(proved.map(({ from, to }) => [from, to]));
  const folders = [...groupBy(proved.map(folderMove), ({ from, to }) => `${from}\n${to}`).values()].map(
    ([move]) => move!,
  );

  return (folders.length > 0 ? unnamed : []).flatMap((entry) => {
    const file = fileOf(entry.id);
    const head = literalsOf(file)[0]!;
    // Of a pattern for several files, only the folder can be looked for.
    const place = isPattern(file) ? head.slice(0, head.lastIndexOf('/') + 1) : file;
    if (!place || isForeign(entry) || exists(unescapeTitle(place))) return [];
    const found = folders
      .filter(({ from, to }) => place.startsWith(from) && exists(unescapeTitle(to + place.slice(from.length))))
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
): Mend[] {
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
