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
}
