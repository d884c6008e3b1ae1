import { type Entry, type EntryData, isForeign, isScript } from '../expectations/entry.js';
import { isPattern, literalsOf, matchesLiterals } from '../expectations/pattern.js';
import { looseKey, readingsOf, splitTyped, withSeparators } from '../expectations/typed.js';
import { append, groupBy } from '../result/group.js';
import { fileOf, resourceOf, SEPARATOR, titlesOf, withoutProject } from '../result/id.js';
import type { Correction } from './report.js';
import type { TestLog } from './test-log.js';

/** One way to read an entry that may be misspelt. */
interface Reading {
  readonly entry: Entry;
  /** Spelt properly: the titles of an exact entry, or all of a pattern. */
  readonly text: string;
  readonly reason: string | undefined;
}

interface Readings {
  readonly exact: Map<string, Reading[]>;
  readonly patterns: Reading[];
}

function readingsIn(entries: readonly Entry[]): Readings {
  const readings: Readings = { exact: new Map(), patterns: [] };
  for (const entry of entries) {
    const typed = splitTyped(entry.id);
    const all = readingsOf(typed?.titles ?? entry.id, entry.reason);
    // `accept` wrote the titles of an entry that has a signature, so they are right or their test is gone.
    const signed = entry.signatures.length > 0;
    for (const { titles, reason } of signed ? all.slice(0, 1) : all) {
      if (!isPattern(entry.id)) {
        const key = signed ? titles : looseKey(titles);
        append(readings.exact, key, { entry, text: titles, reason });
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

/** The readings that fit a test, each with the id that its entry should then have. */
function readingsFor({ exact, patterns }: Readings, test: string): { reading: Reading; id: string }[] {
  const titles = titlesOf(test).slice(SEPARATOR.length);
  const keys = exact.size > 0 ? [...new Set([titles, looseKey(titles)])] : [];
  const fitting = keys
    .flatMap((key) => exact.get(key) ?? [])
    .filter(({ entry, text }) => entry.signatures.length === 0 || text === titles);
  const matching = resourceOf(test) ? [] : patterns.filter(({ text }) => matchesLiterals(literalsOf(text), test));
  return [
    ...fitting.map((reading) => ({ reading, id: test })),
    ...matching.map((reading) => ({ reading, id: reading.text })),
  ];
}

/**
 * Finds the tests that are meant by entries which name none. Every test counts, so that it never guesses between two.
 * `files` are those that ran. Unless that is `everyFile`, titles alone may also be those of a test that did not.
 */
export function correctedSpellings(
  unused: readonly Entry[],
  log: TestLog,
  files: ReadonlySet<string>,
  everyFile: boolean,
): Correction[] {
  const mayBeMisspelt = (entry: Entry): boolean =>
    !isForeign(entry) && (entry.signatures.length === 0 || !files.has(fileOf(entry.id)));
  // '' stands for the entries that name no one file.
  const byFile = groupBy(unused.filter(mayBeMisspelt), ({ id }) => {
    const file = splitTyped(id)?.file ?? '';
    return isPattern(file) ? '' : file.toLowerCase();
  });
  const readings = new Map<string, Readings>();
  for (const file of ['', ...Array.from(files, (each) => each.toLowerCase())]) {
    const own = readingsIn(byFile.get(file) ?? []);
    if (own.exact.size + own.patterns.length > 0) readings.set(file, own);
  }
  const readingsOfFile = (file: string): Readings[] =>
    isScript(file) ? [file.toLowerCase(), ''].flatMap((key) => readings.get(key) ?? []) : [];

  const meanings = new Map<Entry, { to: EntryData; test: string }[]>();
  for (const logged of readings.size > 0 ? log.tests((file) => readingsOfFile(file).length > 0) : []) {
    const test = withoutProject(logged.id);
    for (const { reading, id } of readingsOfFile(fileOf(test)).flatMap((own) => readingsFor(own, test)))
      append(meanings, reading.entry, { to: { ...reading.entry, id, reason: reading.reason }, test });
  }
  return Array.from(meanings, ([from, found]) => {
    const { to } = found[0]!;
    const isCertain = found.every((each) => each.to.id === to.id) && (everyFile || splitTyped(from.id) !== undefined);
    return {
      kind: 'spelling',
      from,
      to: isCertain ? to : undefined,
      tests: [...new Set(found.map(({ test }) => test))],
    };
  });
}
