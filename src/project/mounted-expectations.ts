import type { Circumstances } from '../expectations/conditions.js';
import type { Entry } from '../expectations/entry.js';
import { decide, EntrySet, EXPECT_PASS, type Expectation, type Expectations } from '../expectations/expectations.js';
import { literalLength, remaindersOf } from '../expectations/pattern.js';
import { fileOf, resourceOf, scopeOf } from '../result/id.js';
import { joinMount, type Mount, mountsAbove } from '../result/mounts.js';

/** The expectations files of the root and of the folders below it, each read when a test first needs it. */
export class MountedExpectations implements Expectations {
  readonly kind = 'entries';
  readonly conditionNames = new Set<string>();
  #entries: readonly Entry[] | undefined;
  readonly #load: (mount: Mount) => readonly Entry[] | undefined;
  readonly #sets = new Map<Mount, EntrySet | undefined>();
  #last: { scope?: string; file?: string; sets: EntrySet[] } = { sets: [] };

  /** `load` returns the entries of a folder's file as they are written there, or nothing if it has none. */
  constructor(load: (mount: Mount) => readonly Entry[] | undefined) {
    this.#load = load;
    this.#mount('');
  }

  #mount(mount: Mount): EntrySet | undefined {
    if (!this.#sets.has(mount)) {
      const entries = this.#load(mount);
      const joined = mount ? entries?.map((entry) => ({ ...entry, id: joinMount(mount, entry.id) })) : entries;
      this.#sets.set(mount, joined && new EntrySet(joined));
      for (const name of this.#sets.get(mount)?.conditionNames ?? []) this.conditionNames.add(name);
      if (joined) this.#entries = undefined;
    }
    return this.#sets.get(mount);
  }

  #setsAbove(id: string): EntrySet[] {
    const scope = scopeOf(id) || id;
    if (scope !== this.#last.scope) {
      const file = fileOf(id);
      const sets =
        file === this.#last.file ? this.#last.sets : mountsAbove(file).flatMap((mount) => this.#mount(mount) ?? []);
      this.#last = { scope, file, sets };
    }
    return this.#last.sets;
  }

  get present(): boolean {
    return [...this.#sets.values()].some(Boolean);
  }

  /** Those of the files that have been needed so far. */
  get entries(): readonly Entry[] {
    return (this.#entries ??= ([] as Entry[]).concat(
      ...[...this.#sets.values()].flatMap((set) => (set ? [set.entries] : [])),
    ));
  }

  lookup(id: string, circumstances: Circumstances): Expectation {
    const sets = this.#setsAbove(id);
    const named = sets.length === 1 ? sets[0]!.naming(id) : sets.flatMap((set) => set.naming(id));
    return named.length > 0 ? decide(named, circumstances) : EXPECT_PASS;
  }

  /** Reads the lists that have a say in this id, so that `entries` holds theirs. */
  loadFor(id: string): void {
    this.#setsAbove(id);
  }

  skipsIn(file: string): boolean {
    return this.#setsAbove(file).some((set) => set.skipsIn(file));
  }
}

/** What entries say of the tests in one mount, under the ids that those have there. */
export function entriesWithin(mount: Mount, entries: readonly Entry[]): readonly Entry[] {
  if (mount === '') return entries;
  const prefix = joinMount(mount, '');
  return entries.flatMap((entry) => {
    if (entry.id.startsWith(prefix)) return { ...entry, id: entry.id.slice(prefix.length) };
    const ids = resourceOf(entry.id) ? [] : remaindersOf(entry.id, prefix);
    return ids.map((id) => ({ ...entry, id, shared: { length: literalLength(entry.id) - prefix.length } }));
  });
}
