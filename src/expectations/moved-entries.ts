/** Which entries of an earlier list are still there under another id, going by the two checkouts and not by a run. */
import { groupBy } from '../result/group.js';
import { fileId, fileOf, parseId, SEPARATOR, unescapeTitle } from '../result/id.js';
import type { Entry } from './entry.js';
import { isPattern, literalsOf } from './pattern.js';

/** Paths are from the root. */
export interface Checkouts {
  /** The files that git takes to have been renamed. */
  readonly renames: ReadonlyMap<string, string>;
  /** The files and folders of the earlier one. */
  readonly existed: ReadonlySet<string>;
  readonly exists: (path: string) => boolean;
  /** A file's text then and now. */
  sources(path: string): readonly [then: string, now: string];
}

const titlesOf = (id: string): string => id.slice(fileOf(id).length);

/** The file of an id or, for a pattern over several, their folder. */
function placeOf(id: string): string {
  const file = fileOf(id);
  return unescapeTitle(isPattern(file) ? literalsOf(file)[0]!.replace(/\/?[^/]*$/, '') : file);
}

/** Whether one of the titles is in the file on that side alone: 0 for then, 1 for now. */
function hasTitleOnlyIn(side: 0 | 1, { id }: Entry, { sources }: Checkouts): boolean {
  const { path, titles } = parseId(id);
  const texts = isPattern(fileOf(id)) ? ['', ''] : sources(path);
  const isIn = (text: string, title: string): boolean =>
    ["'", '"', '`'].some((quote) => text.includes(quote + title + quote));
  return titles.some((title) => isIn(texts[side]!, title) && !isIn(texts[1 - side]!, title));
}

export function hasVanished(entry: Entry, checkouts: Checkouts): boolean {
  return (placeOf(entry.id) !== '' && !checkouts.exists(placeOf(entry.id))) || hasTitleOnlyIn(0, entry, checkouts);
}

function hasAppeared(entry: Entry, checkouts: Checkouts): boolean {
  return (placeOf(entry.id) !== '' && !checkouts.existed.has(placeOf(entry.id))) || hasTitleOnlyIn(1, entry, checkouts);
}

/** What a move leaves as it was, from the strongest evidence to the weakest. Nothing, where an entry lacks that. */
const KEPT: readonly ((entry: Entry) => string | false)[] = [
  ({ id }) => id.slice(fileOf(id).lastIndexOf('/') + 1),
  ({ id, signatures }) => signatures.length > 0 && signatures.join() + titlesOf(id),
  ({ id, signatures }) => signatures.length > 0 && signatures.join() + id.slice(id.lastIndexOf(SEPARATOR)),
  ({ id, signatures }) => signatures.length > 0 && signatures.join() + fileOf(id),
];

/** The old id must have left the source and the new one come into it, so that one test's entry cannot pass to another. */
export function movesBetween(
  before: readonly Entry[],
  after: readonly Entry[],
  checkouts: Checkouts,
): Map<Entry, string> {
  const onlyIn = (own: readonly Entry[], others: readonly Entry[]): Map<string, Entry[]> => {
    const ids = new Set(others.map(({ id }) => id));
    return groupBy(
      own.filter(({ id }) => !ids.has(id)),
      ({ id }) => id,
    );
  };
  const [gone, come] = [onlyIn(before, after), onlyIn(after, before)];
  const moves = new Map<Entry, string>();
  const move = (from: string, to: string): void => {
    const [old, now] = [gone.get(from), come.get(to)];
    if (!old || !now || !hasVanished(old[0]!, checkouts) || !hasAppeared(now[0]!, checkouts)) return;
    for (const entry of old) moves.set(entry, to);
    gone.delete(from);
    come.delete(to);
  };
  for (const id of [...gone.keys()].filter((each) => checkouts.renames.has(placeOf(each))))
    move(id, fileId(checkouts.renames.get(placeOf(id))!) + titlesOf(id));
  for (const kept of KEPT) {
    const [olds, news] = [gone, come].map((side) =>
      groupBy(
        [...side.values()].map(([entry]) => entry!),
        kept,
      ),
    );
    for (const [key, [old, rival]] of olds!) {
      const [now, other] = news!.get(key) ?? [];
      // A pattern may move only with the very folder whose files it names.
      const carried = (to: Entry): boolean =>
        !isPattern(fileOf(to.id)) ||
        [...checkouts.renames].some(
          ([from, into]) =>
            from.startsWith(`${placeOf(old!.id)}/`) && into === placeOf(to.id) + from.slice(placeOf(old!.id).length),
        );
      if (key && now && !rival && !other && carried(now)) move(old!.id, now.id);
    }
  }
  return moves;
}
