import type { Resource } from '../../result/id.js';
import type { XmlElement } from '../xml.js';
import type { CaseName } from './names.js';

/** What a producer means by a case or a suite, where that is not what it seems. */
export interface Sign {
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
  readonly stopped?: string;
}

/** What one producer's habits tell about a file. */
export interface Signs {
  readonly cases: ReadonlyMap<XmlElement, Sign>;
  /** Why the run was cut short, where no case says so. */
  readonly stopped?: string | undefined;
  readonly problems?: readonly string[];
  /** No two tests have one name, so a name that comes again is another attempt. */
  readonly repeatsAreAttempts?: boolean;
}

/** The signs of the cases that have one. */
export function signsOf(
  cases: readonly XmlElement[],
  read: (element: XmlElement) => Sign | undefined,
): Map<XmlElement, Sign> {
  const signs = new Map<XmlElement, Sign>();
  for (const element of cases) {
    const sign = read(element);
    if (sign) signs.set(element, sign);
  }
  return signs;
}

/** The resource of the case's titles, but for the last `dropped` of them. */
export function asResource(resource: Resource, dropped: number = 0): Sign {
  return { rename: ({ titles }) => ({ titles: titles.slice(0, Math.max(1, titles.length - dropped)), resource }) };
}
