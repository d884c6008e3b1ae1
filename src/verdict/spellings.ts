import { type Entry, type EntryData, isForeign, isScript } from '../expectations/entry.js';
import type { Expectations } from '../expectations/expectations.js';
import { isPattern, literalsOf, matchesLiterals } from '../expectations/pattern.js';
import { looseKey, readingsOf, splitTyped, withSeparators } from '../expectations/typed.js';
import { fileOf, resourceOf, scopeOf, SEPARATOR, splitProject } from '../result/id.js';
import type { Correction } from './report.js';

/** So many ids are held before they are looked at. By then most entries have named their test, and need no look. */
const BATCH = 5000;

interface Reading {
  readonly entry: Entry;
  /** For an exact entry its titles, and for a pattern all of it, spelt properly. */
  readonly text: string;
  readonly reason: string | undefined;
}

interface Readings {
  readonly exact: Map<string, Reading[]>;
  readonly patterns: Reading[];
}

/** False for all that `accept` writes and for most patterns, so that the ids of most files need not be held. */
function mayBeMisspelt(entry: Entry, file: string): boolean {
  const { id, signatures } = entry;
  if (signatures.length > 0 && id.startsWith(file) && id.startsWith(SEPARATOR, file.length)) return false;
  return !isPattern(id) || readingsIn([entry]).patterns.length > 0;
}

function readingsIn(entries: readonly Entry[]): Readings {
  const readings: Readings = { exact: new Map(), patterns: [] };
  for (const entry of entries) {
    if (entry.shared || isForeign(entry)) continue;
    const typed = splitTyped(entry.id);
    const all = readingsOf(typed?.titles ?? entry.id, entry.reason);
    // `accept` wrote the titles of an entry that has a signature, so they are right or their test is gone.
    const signed = entry.signatures.length > 0;
    for (const { titles, reason } of signed ? all.slice(0, 1) : all) {
      if (!isPattern(entry.id)) {
        const key = signed ? titles : looseKey(titles);
        readings.exact.set(key, [...(readings.exact.get(key) ?? []), { entry, text: titles, reason }]);
      } else if (reason !== undefined || entry.reason === undefined) {
        const texts = new Set(
          [titles, withSeparators(titles)].map((rest) => (typed ? typed.file + SEPARATOR + rest : rest)),
        );
        for (const text of texts) if (text !== entry.id) readings.patterns.push({ entry, text, reason });
      }
    }
  }
  return readings;
}

/** Finds the tests that are meant by entries which name none. Every test counts, so that it never guesses between two. */
export class Spellings {
  readonly #expectations: Expectations;
  readonly #named: ReadonlySet<Entry>;
  readonly #readings = new Map<readonly Entry[], Readings>();
  /** By entry, then by the id that it should have. */
  readonly #found = new Map<Entry, Map<string, { to: EntryData; tests: Set<string> }>>();
  readonly #suspect = new Map<readonly Entry[], boolean>();
  #batch: { inProject: string; lists: (readonly Entry[])[]; ids: string[] }[] = [];
  #held = 0;
  #scope = '';
  #file = '';
  /** Where the ids of the current file go, if any entry may be misspelt for it. */
  #ids: string[] | undefined;

  /** `named` are the entries that have named a result so far. */
  constructor(expectations: Expectations, named: ReadonlySet<Entry>) {
    this.#expectations = expectations;
    this.#named = named;
  }

  add(id: string): void {
    const scope = scopeOf(id);
    if (scope !== this.#scope) {
      this.#scope = scope;
      const file = fileOf(scope);
      if (file !== this.#file) this.#enter(file);
    }
    if (!this.#ids) return;
    this.#ids.push(id);
    this.#held++;
  }

  #enter(inProject: string): void {
    if (this.#held > BATCH) this.#look();
    const [, file] = splitProject(inProject);
    const lists = ((isScript(file) && this.#expectations.about?.(file)) || []).filter((entries) => {
      if (!this.#suspect.has(entries))
        this.#suspect.set(
          entries,
          entries.some((entry) => mayBeMisspelt(entry, file)),
        );
      return this.#suspect.get(entries);
    });
    this.#file = inProject;
    this.#ids = lists.length > 0 ? [] : undefined;
    if (this.#ids) this.#batch.push({ inProject, lists, ids: this.#ids });
  }

  #look(): void {
    for (const { inProject, lists, ids } of this.#batch) {
      const [, file] = splitProject(inProject);
      for (const entries of lists) {
        if (!this.#readings.has(entries))
          this.#readings.set(entries, readingsIn(entries.filter((entry) => !this.#named.has(entry))));
        const readings = this.#readings.get(entries)!;
        if (readings.exact.size + readings.patterns.length === 0) continue;
        for (const id of ids) this.#match(readings, file, id.slice(inProject.length + SEPARATOR.length));
      }
    }
    [this.#batch, this.#held] = [[], 0];
  }

  #match({ exact, patterns }: Readings, file: string, titles: string): void {
    const id = file + SEPARATOR + titles;
    for (const key of new Set([titles, looseKey(titles)])) {
      for (const reading of exact.get(key) ?? []) {
        if (reading.entry.signatures.length === 0 || reading.text === titles) this.#note(reading, id, id);
      }
    }
    for (const reading of resourceOf(id) ? [] : patterns) {
      if (matchesLiterals(literalsOf(reading.text), id)) this.#note(reading, reading.text, id);
    }
  }

  #note({ entry, reason }: Reading, id: string, test: string): void {
    if (!this.#found.has(entry)) this.#found.set(entry, new Map());
    const meanings = this.#found.get(entry)!;
    if (!meanings.has(id)) meanings.set(id, { to: { ...entry, id, reason }, tests: new Set() });
    meanings.get(id)!.tests.add(test);
  }

  /** `whole` says that every file ran. Without that, titles alone may also be those of a test that did not. */
  mends(whole: boolean): Correction[] {
    this.#look();
    return [...this.#found].flatMap(([from, found]) => {
      if (this.#named.has(from)) return [];
      const meanings = [...found.values()];
      const certain = meanings.length === 1 && (whole || splitTyped(from.id) !== undefined);
      const tests = [...new Set(meanings.flatMap((meaning) => [...meaning.tests]))];
      return { kind: 'spelling' as const, from, to: certain ? meanings[0]!.to : undefined, tests };
    });
  }
}
