import type { XmlElement } from '../xml.js';

export function named({ children }: XmlElement, ...names: string[]): XmlElement[] {
  return children.length === 0 ? [] : names.flatMap((name) => children.filter((child) => child.name === name));
}

/** The errors of a case or suite, then its failures. Some producers say it only in an attribute. */
export function faultsOf(element: XmlElement): XmlElement[] {
  const faults = named(element, 'error', 'failure');
  if (faults.length > 0 || element.name !== 'testcase') return faults;
  const { status = '', result = '' } = element.attributes;
  const word = status || result ? [status, result].find((other) => /^(?:fail|error)/i.test(other)) : undefined;
  if (word === undefined) return named(element, 'rerunError', 'rerunFailure');
  return [{ ...element, name: /^e/i.test(word) ? 'error' : 'failure', attributes: {}, children: [] }];
}

/** The cases in an element, at any depth. */
export function casesIn(element: XmlElement): XmlElement[] {
  return element.name === 'testcase' ? [element] : element.children.flatMap(casesIn);
}

export function isSkipped(element: XmlElement): boolean {
  const { status = '', result = '' } = element.attributes;
  return (
    named(element, 'skipped').length > 0 ||
    [status, result].some((word) => /^(?:skip|notrun|disabled|ignored)/i.test(word))
  );
}
