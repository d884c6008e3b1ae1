/** The habits of `go test`, as gotestsum and go-junit-report pass them on. */
import { passedOnRetry } from '../../result/failure.js';
import { groupBy } from '../../result/group.js';
import { isFailure, Result } from '../../result/result.js';
import { type Former, RETRIED } from '../former-ids.js';
import type { XmlElement } from '../xml.js';
import { casesIn, faultsOf, named } from './elements.js';

const FRAMING = /^ *(?:=== (?:RUN|PAUSE|CONT|NAME) |--- (?:FAIL|PASS|SKIP): ).*\n?/gm;

/** A test's output without the lines that `go test` adds. */
export function withoutGoFraming(text: string): string {
  return text.replace(FRAMING, '').trim();
}

export function isGo(top: XmlElement): boolean {
  const properties = [top, ...top.children].flatMap((suite) => named(suite, 'properties'));
  return properties.some(({ children }) => children.some(({ attributes }) => attributes.name === 'go.version'));
}

/** The cases that fail without a word of their own, while a subtest of theirs does. */
export function echoesIn(top: XmlElement): XmlElement[] {
  const failed = casesIn(top).filter((element) => faultsOf(element).length > 0);
  const keyOf = ({ attributes }: XmlElement, name: string = attributes.name ?? ''): string =>
    `${attributes.classname} ${name}`;
  const parents = new Set(
    failed.flatMap((element) => {
      const { name = '' } = element.attributes;
      return Array.from(name.matchAll(/\//g), ({ index }) => keyOf(element, name.slice(0, index)));
    }),
  );
  const isSilent = ({ attributes, text }: XmlElement): boolean =>
    attributes.message === 'Failed' && withoutGoFraming(text) === '';
  return failed.filter((element) => parents.has(keyOf(element)) && faultsOf(element).every(isSilent));
}

/**
 * One reading for the attempts of each test. A file does not say whether a pass after a failure was a retry, or one
 * of `-count` runs, which are red. So the failure stays beside the flaky pass until an entry allows both.
 */
export function joinAttempts<Reading extends { result: Result; former: Former }>(
  readings: readonly Reading[],
): Reading[] {
  return [...groupBy(readings, ({ result }) => result.id).values()].flatMap((attempts) => {
    const failures = attempts.filter(({ result }) => isFailure(result.outcome));
    const failure = failures.find(({ result }) => result.outcome === 'ERROR') ?? failures[0];
    if (!failure || !attempts.some(({ result }) => result.outcome === 'PASS')) return failure ?? attempts[0]!;
    const result = passedOnRetry(Result.fromJSON(failure.result), failures.length);
    failure.result.set(RETRIED, 'true');
    return [failure, { ...failure, result, former: { ...failure.former, outcome: 'PASS' } }];
  });
}
