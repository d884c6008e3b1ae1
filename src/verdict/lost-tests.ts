/** Which of the tests that an earlier run had, and this one lacks, have not merely got another id. */
import { nearest } from '../messages/suggest.js';
import { groupBy } from '../result/group.js';
import { fileOf, SEPARATOR, splitProject } from '../result/id.js';

/** More pairs than this in one file are not compared by their words. */
const MOST_PAIRS = 40_000;

/** Words and endings that say nothing of what a test is about. */
const FILLER = /\b(?:should|it|the|an?|to|correctly)\b|(?<=\w{2}[^s\W])s\b/g;

const pathOf = (id: string): string => fileOf(splitProject(id)[1]);
const titlesOf = (id: string): string => id.slice(fileOf(id).length);
const lastTitleOf = (id: string): string =>
  id.slice(id.lastIndexOf(SEPARATOR) + SEPARATOR.length).replace(/ <\d+>$/, '');
const withoutValues = (titles: string): string =>
  titles
    .replace(/ <\d+>$/, '')
    .replace(/(?:\\\\|\/)[^\s'"]*|\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b|-?\w*\d\w*/gi, '#');

/** What a new id shares with the old one, from the strongest evidence to the weakest. */
const KEPT: readonly ((id: string) => string)[] = [
  (id) => splitProject(id)[1],
  (id) => pathOf(id).replace(/.*\/|\.\w+$/g, '') + titlesOf(id),
  titlesOf,
  (id) => pathOf(id) + withoutValues(titlesOf(id)),
  (id) => pathOf(id) + lastTitleOf(id),
  (id) => withoutValues(titlesOf(id)),
  // Alone, a short title such as "works" says nothing.
  (id) => (lastTitleOf(id).includes(' ') ? lastTitleOf(id) : id),
];

function likeness(old: string, now: string): number {
  const [olds, news] = [old, now].map(
    (id) =>
      new Set(
        lastTitleOf(id)
          .toLowerCase()
          .replace(FILLER, '')
          .match(/[\p{L}\p{N}]+/gu),
      ),
  );
  const [before, after] = [olds!, news!].map((words) => [...words].join(' '));
  const shared = [...olds!].filter((word) => news!.has(word)).length;
  const reworded = shared === Math.min(olds!.size, news!.size) || shared * 2 > Math.max(olds!.size, news!.size);
  const respelt = before!.length > 4 && nearest(before!, [after!]) !== undefined;
  return (reworded && shared > 0) || respelt ? 1 + shared / Math.max(olds!.size, news!.size) : 0;
}

/** Each of the `added` tests can stand for one of those that are `gone`. Returns those that are left. */
export function lostTests(gone: readonly string[], added: readonly string[]): string[] {
  const [left, free] = [new Set(gone), new Set(added)];
  const homes = new Map<string, string>();
  const pair = (old: string, now: string | undefined): void => {
    if (now === undefined) return;
    left.delete(old);
    free.delete(now);
    homes.set(pathOf(old), pathOf(now));
  };
  for (const kept of KEPT) {
    const candidates = groupBy(left.size > 0 ? free : [], kept);
    for (const old of left) pair(old, candidates.get(kept(old))?.pop());
  }
  const byFile = groupBy(free, pathOf);
  for (const [path, olds] of groupBy(left, pathOf)) {
    const news = [...new Set([path, homes.get(path)])].flatMap((file) => byFile.get(file!) ?? []);
    const pairs =
      olds.length * news.length > MOST_PAIRS
        ? []
        : olds.flatMap((old) => news.map((now) => ({ old, now, score: likeness(old, now) })));
    for (const { old, now, score } of pairs.sort((a, b) => b.score - a.score))
      if (score > 0 && left.has(old) && free.has(now)) pair(old, now);
  }
  return [...left];
}
