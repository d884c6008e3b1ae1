/**
 * A label is an id, or the start of one. A folder's ends in a slash, and the empty label holds everything:
 * `test/`, `test/a.test.ts`, `test/a.test.ts > suite`.
 */
import { SEPARATOR, splitProject } from '../../result/id.js';

/** Suites that a config names, each a list of labels and of other such names. */
export type NamedSuites = Readonly<Record<string, readonly string[]>>;

/** The labels with each named suite replaced by what it holds. Inside itself, a name is an ordinary label. */
export function expandNamed(suites: NamedSuites, labels: readonly string[], within: readonly string[] = []): string[] {
  const expanded = labels.flatMap((label) =>
    Object.hasOwn(suites, label) && !within.includes(label)
      ? expandNamed(suites, suites[label]!, [...within, label])
      : label,
  );
  return [...new Set(expanded)];
}

function isFolder(label: string): boolean {
  return label === '' || (label.endsWith('/') && !label.includes(SEPARATOR));
}

/** No part is empty, and what an id would escape is escaped. */
export function isValidLabel(label: string): boolean {
  return (
    label === '' || label.split(SEPARATOR).every((part) => part !== '' && part === part.trim() && !/\p{Cc}/u.test(part))
  );
}

export function joinLabels(...parts: readonly string[]): string {
  return parts.filter(Boolean).reduce((parent, name) => parent + (isFolder(parent) ? '' : SEPARATOR) + name, '');
}

/** Where each part but the last ends. A slash in a project's name or in a title parts nothing. */
function joints(label: string): number[] {
  const start = label.length - splitProject(label)[1].length;
  const titles = Array.from(label.matchAll(/ > /g), ({ index }) => index);
  const path = label.slice(start, titles[0] ?? -1);
  return [...Array.from(path.matchAll(/\//g), ({ index }) => start + index + 1), ...titles];
}

function splitAt(label: string, joint: number): [string, string] {
  return [label.slice(0, joint), label.slice(label.startsWith(SEPARATOR, joint) ? joint + SEPARATOR.length : joint)];
}

/** At the last separator: the suite that holds the label, and its name there. */
export function splitLabel(label: string): [parent: string, name: string] {
  return splitAt(label, joints(label).at(-1) ?? 0);
}

/** At the first separator. */
export function splitLabelLeft(label: string): [first: string, rest: string] {
  return splitAt(label, joints(label)[0] ?? label.length);
}
