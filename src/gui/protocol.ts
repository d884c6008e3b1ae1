/** What the server and the page say to each other. */
import type { FormControl } from '../fields/field.js';
import type { PageData, PageEntry } from '../report/html/model.js';

export interface Snapshot {
  readonly version: number;
  /** Absent until there has been a run. */
  readonly data: PageData | undefined;
  /** Until then: the lists, and no results. */
  readonly beforeRun?: PageData;
  /** False where the expectations are an earlier run, which has no lines to change. */
  readonly editable: boolean;
  /** False for another tool's results. */
  readonly runnable: boolean;
}

export interface Progress {
  /** How many results are likely to come; 0 if that is unknown. */
  readonly total: number;
  readonly done: number;
  readonly unexpected: number;
  readonly latest: string;
  /** False for a run that a terminal has started. */
  readonly stoppable: boolean;
}

/** Sent whenever any of it changes. */
export interface Pulse {
  /** Of the newest snapshot. */
  readonly version: number;
  /** Why the files cannot be read now. The snapshot is then an old one. */
  readonly error: string | undefined;
  /** Present while tests run. */
  readonly progress: Progress | undefined;
  /** The end of what the last run from the page printed. */
  readonly output: string;
}

/** An entry as the page saw it. */
export type SeenEntry = Pick<PageEntry, 'file' | 'text'>;

/** A change to the expectations. Without `ids`, it is about every result. */
export type Intent =
  | {
      readonly action: 'accept';
      readonly ids?: readonly string[] | undefined;
      /** As `accept --known`. */
      readonly known?: boolean;
    }
  | { readonly action: 'prune'; readonly ids?: readonly string[] | undefined }
  | { readonly action: 'edit'; readonly entries: readonly SeenEntry[] }
  | { readonly action: 'remove'; readonly entries: readonly SeenEntry[] }
  | { readonly action: 'add'; readonly id: string };

export interface PlanRequest {
  readonly intent: Intent;
  /** Of the snapshot that the person was looking at. */
  readonly version: number;
  /** Of the snapshot in which the dialog was opened. The change is made to the lists of then, and merged with those of now. */
  readonly opened?: number;
  /** Absent to ask for the form, as it is before anyone touches it. */
  readonly form?: readonly (readonly [name: string, value: string])[] | undefined;
}

export interface FileDiff {
  readonly file: string;
  /** Each starts with `- ` or `+ `. A long diff has only its first lines here. */
  readonly lines: readonly string[];
  readonly added: number;
  readonly removed: number;
}

/** What saving would do. */
export interface Plan {
  readonly id: string;
  readonly controls: readonly FormControl[];
  readonly files: readonly FileDiff[];
  readonly notes: readonly string[];
  /** What the form is about, such as the entry that is edited. */
  readonly about: readonly string[];
  /** Where that clashes with what someone else has written since the dialog was opened. */
  readonly conflicts: readonly string[];
}
