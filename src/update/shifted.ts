import { isExpired } from '../expectations/entry.js';
import { type Pairable, pairIds, titlesWithoutValues } from '../expectations/pairing.js';
import { fileOf } from '../result/id.js';
import { sharesSignature } from '../verdict/moves.js';
import type { Edit } from './edit.js';

/**
 * A row that is put into `test.each` gives the titles after it to other cases, and what a person wrote is about the
 * case. So this moves each reason and expiry to the entry that now has its signature. `wordsFrom` has, for each edit
 * that takes over such words, the edit of the entry that had them.
 */
export function withShiftedWords(edits: readonly Edit[], today: string): { edits: Edit[]; wordsFrom: Map<Edit, Edit> } {
  const keepsSignature = ({ before, after }: Edit): boolean =>
    after.some((entry) => before && sharesSignature(entry, before));
  const shifting = edits.filter((edit) => !keepsSignature(edit) && edit.after.length < 2);
  const gone = shifting.flatMap((edit) => (edit.before?.signatures.length ? { ...edit.before, edit } : []));
  const come = shifting.flatMap((edit) => (edit.after[0] ? { ...edit.after[0], edit } : []));
  const rowsOf = ({ id }: Pairable): string => fileOf(id) + titlesWithoutValues(id);
  const fit = (old: Pairable, now: Pairable): number =>
    Number(old.id !== now.id && sharesSignature(old, now) && rowsOf(old) === rowsOf(now));
  const from = new Map(pairIds(gone, come, { fit }).map((pair) => [pair.to.edit, pair.from.edit]));
  const giving = new Set(from.values());
  const reworded = new Map(
    edits.map((edit) => {
      const [entry, words] = [edit.after[0], from.get(edit)?.before];
      if (!entry || !(words ?? giving.has(edit))) return [edit, edit];
      const own = giving.has(edit) ? undefined : entry;
      // An expired entry is edited only once it has been given a new day.
      const until = words && isExpired(words, today) ? entry.until : (words?.until ?? own?.until);
      return [edit, { ...edit, after: [{ ...entry, reason: words?.reason ?? own?.reason, until }] }];
    }),
  );
  return {
    edits: [...reworded.values()],
    wordsFrom: new Map([...from].map(([taker, giver]) => [reworded.get(taker)!, reworded.get(giver)!])),
  };
}
