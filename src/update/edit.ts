import type { Entry, EntryData } from '../expectations/entry.js';

/** One step of an update. Ids are from the root. Without `before` it adds; with nothing `after` it removes. */
export interface Edit {
  readonly before?: Entry | undefined;
  readonly after: readonly EntryData[];
}
