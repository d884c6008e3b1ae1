import { SEPARATOR } from '../result/id.js';

/** The literal texts around a pattern's stars. An exact id has one. */
export function literalsOf(id: string): string[] {
  if (!id.includes('*')) return [id];
  const literals: string[] = [];
  let start = 0;
  for (let index = 0; index < id.length; index++) {
    if (id[index] === '\\') index++;
    else if (id[index] === '*') {
      literals.push(id.slice(start, index));
      start = index + 1;
    }
  }
  literals.push(id.slice(start));
  return literals;
}

export function isPattern(id: string): boolean {
  return literalsOf(id).length > 1;
}

/** How much of a test an id spells out. An exact one has more than any pattern. */
export function literalLength(id: string): number {
  const literals = literalsOf(id);
  return literals.length === 1 ? Number.MAX_SAFE_INTEGER : literals.join('').length;
}

/** Takes the first place for each literal, which is always a right one, so it never goes back. */
export function matchesLiterals(literals: readonly string[], id: string): boolean {
  const head = literals[0]!;
  if (literals.length === 1) return id === head;
  const tail = literals.at(-1)!;
  if (!id.startsWith(head) || !id.endsWith(tail)) return false;
  let position = head.length;
  for (let index = 1; index < literals.length - 1; index++) {
    const found = id.indexOf(literals[index]!, position);
    if (found < 0) return false;
    position = found + literals[index]!.length;
  }
  return position <= id.length - tail.length;
}

/** Whether an entry's id, exact or a pattern, can match something inside the file or suite `parent`. */
export function mayMatchBelow(id: string, parent: string): boolean {
  const literals = literalsOf(id);
  const prefix = parent + SEPARATOR;
  return literals[0]!.startsWith(prefix) || (literals.length > 1 && prefix.startsWith(literals[0]!));
}

/** Ids and patterns that between them match what may follow `prefix` in the ids that `id` matches. */
export function remaindersOf(id: string, prefix: string): string[] {
  const head = literalsOf(id)[0]!;
  if (head.startsWith(prefix)) return [id.slice(prefix.length)];
  if (head === id || !prefix.startsWith(head)) return [];
  const rest = id.slice(head.length).replace(/^\*+/, '');
  // The star reaches past the prefix, or ends somewhere within it.
  const found = [`*${rest}`];
  for (let end = head.length; end < prefix.length; end++) found.push(...remaindersOf(rest, prefix.slice(end)));
  return [...new Set(found)].filter(Boolean);
}
