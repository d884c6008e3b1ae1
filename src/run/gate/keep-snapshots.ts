/** Both runners' workers load this file, so it imports nothing. Their snapshot states have the same private parts. */

export interface SnapshotState {
  _updateSnapshot: string;
  readonly _uncheckedKeys: Set<string>;
}

/** Under an update, has a file's snapshots only compared, and none written, whenever `isKept` says so. */
export function keepSnapshots(state: SnapshotState, isKept: () => boolean): void {
  const mode = state._updateSnapshot;
  Object.defineProperty(state, '_updateSnapshot', { get: () => (isKept() ? 'none' : mode) });
}

/** Keeps the snapshots that a test stopped short of from being taken for obsolete. */
export function spareSnapshots({ _uncheckedKeys: keys }: SnapshotState, isOwn: (key: string) => boolean): void {
  for (const key of keys) if (isOwn(key)) keys.delete(key);
}
