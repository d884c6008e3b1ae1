import type { Message, Values } from '../../messages/template.js';
import type { pageTexts } from '../../messages/texts/gui.js';
import type { Status, Words } from '../../report/html/model.js';

type Texts = typeof pageTexts;

export const number: (value: number) => string = new Intl.NumberFormat().format;

const sent = JSON.parse(document.getElementById('words')!.textContent) as Words;

function fill(template: string, values: Values): string {
  return template.replace(/%\((\w+)\)s/g, (_, name: string) => {
    const value = values[name] ?? '';
    return typeof value === 'number' ? number(value) : value;
  });
}

/** The page's share of the catalogue, overrides included. */
export const say = Object.fromEntries(
  Object.entries(sent).map(([tag, [one, many]]) => [
    tag,
    (values: Values = {}): string => fill(values.count === 1 ? one : many, values),
  ]),
) as unknown as { readonly [Tag in keyof Texts]: Message<Texts[Tag]> };

export const STATUS_NAMES: Readonly<Record<Status | 'unexpected' | 'all', () => string>> = {
  unexpected: say.pageUnexpected,
  regression: say.pageRegression,
  stopped: say.pageStopped,
  listed: say.pageListed,
  changed: say.pageChanged,
  fixed: say.pageFixed,
  flaky: say.pageFlaky,
  untested: say.pageUntested,
  stale: say.pageStale,
  known: say.pageKnown,
  skipped: say.pageSkipped,
  passed: say.pagePassed,
  entry: say.pageEntries,
  all: say.pageAll,
};

/** A section of a check is its own name. */
export const chipName = (chip: string): string => STATUS_NAMES[chip as Status]?.() ?? chip;

/** What a status means, where the result's own cause does not say. */
export const ABOUT: Partial<Record<Status, () => string>> = {
  fixed: say.pageAboutFixed,
  flaky: say.pageAboutFlaky,
  untested: say.pageAboutUntested,
  stale: say.pageAboutStale,
};
