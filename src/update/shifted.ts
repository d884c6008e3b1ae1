/** A row that is put into `test.each` gives the titles after it to other cases. What a person wrote is about the case. */
import { type EntryData, isExpired } from '../expectations/entry.js';
import { groupBy } from '../result/group.js';
import { fileOf } from '../result/id.js';
import type { Edit } from './edit.js';

const stemOf = (id: string): string =>
  fileOf(id) +
  id
    .slice(fileOf(id).length)
    .replace(/ <\d+>$/, '')
    .replace(/\d+/g, '#');

/**
 * The edits, with each reason and expiry where the signature that it stood beside has gone. `givers` has, for each
 * edit that takes words, the edit of the entry that they come from.
 */
export function withShiftedWords(edits: readonly Edit[], today: string): { edits: Edit[]; givers: Map<Edit, Edit> } {
  const keysOf = ({ id, signatures }: EntryData): string[] => signatures.map((signature) => signature + stemOf(id));
  const keeps = ({ before, after }: Edit): boolean =>
    after.some(({ signatures }) => signatures.some((each) => before?.signatures.includes(each)));
  const shifting = edits.filter((edit) => !keeps(edit) && edit.after.length < 2);
  const [olds, news] = [(edit: Edit) => edit.before, (edit: Edit) => edit.after[0]].map((side) =>
    groupBy(
      shifting.flatMap((edit) => (side(edit) ? keysOf(side(edit)!) : []).map((key) => ({ key, edit }))),
      ({ key }) => key,
    ),
  );
  const from = new Map<Edit, Edit>();
  for (const [key, [taker, ...rivals]] of news!) {
    const [giver, ...others] = olds!.get(key) ?? [];
    const isShift = giver && giver.edit.before!.id !== taker!.edit.after[0]!.id && rivals.length + others.length === 0;
    if (isShift) from.set(taker!.edit, giver.edit);
  }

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
    givers: new Map([...from].map(([taker, giver]) => [reworded.get(taker)!, reworded.get(giver)!])),
  };
}
