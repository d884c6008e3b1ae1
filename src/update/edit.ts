import { compareLists, type ListChange } from '../expectations/compare.js';
import type { Entry, EntryData } from '../expectations/entry.js';

/** Edits, and what a person should know of them or of what was left alone. */
export interface Edits {
  readonly edits: readonly Edit[];
  readonly notes: readonly string[];
}

/** One step of an update. Ids are from the root. Without `before` it adds; with nothing `after` it removes. */
export interface Edit {
  readonly before?: Entry | undefined;
  readonly after: readonly EntryData[];
  /** The entry gets another id on a guess, so its test counts as newly listed. */
  readonly guessed?: boolean;
  /** Some of a pattern's tests have passed, and it gives way to an entry for each of the others. */
  readonly narrowed?: boolean;
}

/** The entries as they would be after the edits, and what that changes. */
export function outcomeOf(
  before: readonly Entry[],
  edits: readonly Edit[],
  today: string,
): { after: Entry[]; change: ListChange } {
  const replaced = new Set(edits.map((edit) => edit.before));
  const written = edits.flatMap((edit) =>
    edit.after.map((entry) => ({ file: '', ...edit.before, until: undefined, reason: undefined, ...entry })),
  );
  const after = [...before.filter((entry) => !replaced.has(entry)), ...written];
  const moves = edits.flatMap(({ before: from, after: [to], guessed, narrowed }) =>
    from && to && !guessed && !narrowed && from.id !== to.id ? [[from, to.id] as const] : [],
  );
  return { after, change: compareLists(before, after, today, new Map(moves)) };
}
