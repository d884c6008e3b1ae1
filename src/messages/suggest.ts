import { messages } from './catalogue.js';

function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length]!;
}

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= limit) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < limit) [best, limit] = [candidate, edits];
  }
  return best;
}

/** `problem`, followed by a suggestion if there is one. */
export function withSuggestion(problem: string, word: string, candidates: Iterable<string>): string {
  const all = [...candidates];
  const suggestion = nearest(word, all) ?? all.find((candidate) => word.length > 3 && candidate.startsWith(word));
  return suggestion === undefined ? problem : `${problem} ${messages.didYouMean({ suggestion })}`;
}
