import type { Resource } from '../../result/id.js';
import type { XmlElement } from '../xml.js';
import type { CaseName } from './names.js';

/**
 * What a `<testcase>` or `<testsuite>` really stands for, where the tool that wrote it uses one for something else,
 * such as a hook.
 */
export interface Meaning {
  /** Names the resource that it stands for. `title` is the case's own name. */
  readonly rename?: (name: CaseName, title: string) => CaseName;
  /** It is a hook's failure, under the name of a test that can also fail by itself. */
  readonly borrowed?: boolean;
  /** It failed only because a test within it did. */
  readonly echo?: boolean;
  /** It seems to have passed, and never finished. */
  readonly lost?: boolean;
  /** The cause of an error that it does not show. */
  readonly error?: string;
  readonly inexcusable?: string;
  /** Why the run was cut short. */
  readonly cutShortBy?: string;
}

/** What one producer's habits tell about a file. */
export interface Meanings {
  readonly cases: ReadonlyMap<XmlElement, Meaning>;
  /** Why the run was cut short, where no case says so. */
  readonly cutShortBy?: string | undefined;
  readonly problems?: readonly string[];
  /** No two tests have one name, so a name that comes again is another attempt. */
  readonly repeatsAreAttempts?: boolean;
}

/** The meanings of the cases that have one. */
export function meaningsOf(
  cases: readonly XmlElement[],
  read: (element: XmlElement) => Meaning | undefined,
): Map<XmlElement, Meaning> {
  const meanings = new Map<XmlElement, Meaning>();
  for (const element of cases) {
    const meaning = read(element);
    if (meaning) meanings.set(element, meaning);
  }
  return meanings;
}

/** The resource of the case's titles, but for the last `dropped` of them. */
export function asResource(resource: Resource, dropped: number = 0): Meaning {
  return { rename: ({ titles }) => ({ titles: titles.slice(0, Math.max(1, titles.length - dropped)), resource }) };
}
