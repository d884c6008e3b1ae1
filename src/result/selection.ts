import { groupBy } from './group.js';
import { SEPARATOR, splitProject } from './id.js';

/**
 * Whether `id` is the test `label`, or lies in the folder, file or suite of that name. The empty label holds
 * everything. A label without a project holds in every project.
 */
export function inSuite(id: string, label: string): boolean {
  const [wanted, suite] = splitProject(label);
  const [project, rest] = splitProject(id);
  if (wanted && wanted !== project) return false;
  if (suite === '' || rest === suite || rest.startsWith(suite + SEPARATOR)) return true;
  return !suite.includes(SEPARATOR) && rest.startsWith(suite.endsWith('/') ? suite : `${suite}/`);
}

/** The ids that some labels hold between them. */
export interface Selection {
  has(id: string): boolean;
  /** The labels that have held none of the ids asked about. */
  unused(): string[];
}

/** Asks only the labels that are a prefix of the id, so thousands of them cost no more than one. */
export function labelSelection(labels: readonly string[]): Selection {
  const bySuite = groupBy(labels, (label) => splitProject(label)[1].replace(/^([^>]*)\/$/, '$1'));
  const unused = new Set(labels);
  return {
    has(id) {
      const [, rest] = splitProject(id);
      const suites = ['', rest, ...Array.from(rest.matchAll(/\/| > /g), ({ index }) => rest.slice(0, index))];
      const holding = suites.flatMap((suite) => bySuite.get(suite) ?? []).filter((label) => inSuite(id, label));
      for (const label of holding) unused.delete(label);
      return holding.length > 0;
    },
    unused: () => [...unused],
  };
}

/** The same for labels that each name one test, in every project unless they have one. */
export function exactSelection(labels: readonly string[]): Selection {
  const { has, unused } = labelSelection(labels);
  const ids = new Set(labels.map((label) => splitProject(label)[1]));
  return { has: (id) => ids.has(splitProject(id)[1]) && has(id), unused };
}
