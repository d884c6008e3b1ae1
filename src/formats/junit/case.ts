import { posix, win32 } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { passedOnRetry } from '../../result/failure.js';
import { withProject } from '../../result/id.js';
import { Result } from '../../result/result.js';
import { signature } from '../../result/signature.js';
import { abridge, sentence, stripColour } from '../../result/text.js';
import { untestedResult } from '../../result/untested.js';
import type { XmlElement } from '../xml.js';
import { type CaseName, idOf, nameOf, portable, SCRIPT } from './names.js';

/** What a case takes from the suites around it. */
export interface Setting {
  readonly suites: readonly string[];
  readonly project: string;
  /** Makes the paths in a text relative to the root. */
  readonly relative: (text: string) => string;
}

/** A message that is the same for every failure. */
const VAGUE = /^(?:failed|failure|(?:build|runtime) error|(?:test|collection) failure)?$/i;
/** The identity of an object, in Java and in Python. */
const ADDRESS = /(?<=\w@)[\da-f]{5,8}\b|(?<= at 0x)[\da-f]+/gi;

function named({ children }: XmlElement, ...names: string[]): XmlElement[] {
  return names.flatMap((name) => children.filter((child) => child.name === name));
}

/** The errors of a case or suite, then its failures. Some producers say it only in an attribute. */
export function faultsOf(element: XmlElement): XmlElement[] {
  const faults = named(element, 'error', 'failure');
  if (faults.length > 0 || element.name !== 'testcase') return faults;
  const { status = '', result = '' } = element.attributes;
  const word = [status, result].find((other) => /^(?:fail|error)/i.test(other));
  if (word === undefined) return named(element, 'rerunError', 'rerunFailure');
  return [{ ...element, name: /^e/i.test(word) ? 'error' : 'failure', attributes: {}, children: [] }];
}

function textOf(element: XmlElement): string {
  return abridge(
    stripColour(
      [element, ...named(element, 'stackTrace')]
        .map(({ text }) => text)
        .join('')
        .trim(),
    ),
  );
}

function locationOf({ attributes }: XmlElement, trace: string, { relative }: Setting): string | undefined {
  const { classname = '', file = SCRIPT.test(classname) ? classname : '', line = '' } = attributes;
  const path = portable(relative(file));
  if (path === '' || win32.isAbsolute(path)) return undefined;
  const [, after = ''] = trace.split(`${posix.basename(path)}:`, 2);
  return `${path}:${/^\d+(?::\d+)?/.exec(after)?.[0] ?? (/^[1-9]\d*$/.test(line) ? line : 1)}`;
}

function noteFaults(result: Result, element: XmlElement, faults: readonly XmlElement[], setting: Setting): Result {
  const notes = faults.map((fault) => {
    const message = setting.relative(abridge(stripColour(fault.attributes.message ?? '')).trim());
    const trace = setting.relative(textOf(fault)).replace(/^● Test suite failed to run\s+/, '');
    return { type: fault.attributes.type ?? '', message, trace, gist: (VAGUE.test(message) && trace) || message };
  });
  const { gist, type } = notes[0]!;
  const trace = notes
    .map((note) => note.trace)
    .filter(Boolean)
    .join('\n\n');
  const exception = notes.map((note) => [note.type, note.message].filter(Boolean).join(': ')).filter(Boolean);
  const asserted = result.kind === 'test' && faults.every(({ name }) => /failure$/i.test(name));
  const output = (name: string): string | undefined =>
    named(element, name).map(textOf).filter(Boolean).join('\n') || undefined;
  return result.setOutcome(asserted ? 'FAIL' : 'ERROR', sentence(gist || type || messages.causeUnknown())).annotate({
    [Result.EXCEPTION]: exception.join('\n\n') || undefined,
    [Result.TRACEBACK]: trace || undefined,
    [Result.LOCATION]: locationOf(element, trace, setting),
    [Result.SIGNATURE]: signature('x', [
      ...new Set(notes.map((note) => `${note.type} ${note.gist.replace(ADDRESS, '')}`)),
    ]),
    'qmexpect.stdout': output('system-out'),
    'qmexpect.stderr': output('system-err'),
  });
}

function blankResult(name: CaseName, { project }: Setting): Result {
  const kind = !name.resource ? 'test' : name.resource === 'afterAll' ? 'resource_cleanup' : 'resource_setup';
  return new Result(kind, withProject(idOf(name), project));
}

/** The worst of a case's outcomes decides. Its id is not yet told apart from its namesakes'. */
export function caseResult(element: XmlElement, setting: Setting): Result {
  const faults = faultsOf(element);
  const result = blankResult(nameOf(element, setting.suites, faults[0]), setting);
  const { time = '', status = '', result: word = '' } = element.attributes;
  const [skipped] = named(element, 'skipped');
  if (
    faults.length === 0 &&
    (skipped || [status, word].some((other) => /^(?:skip|notrun|disabled|ignored)/i.test(other)))
  ) {
    return untestedResult(result.id, { note: skipped && (skipped.attributes.message?.trim() || textOf(skipped)) });
  }
  if (/^\d+(?:\.\d+)?$/.test(time)) result.set(Result.DURATION, String(Math.round(Number(time) * 1000)));
  if (faults.length > 0) return noteFaults(result, element, faults, setting);
  const attempts = element.children.filter(({ name }) => name === 'flakyFailure' || name === 'flakyError');
  if (attempts.length === 0) return result;
  return passedOnRetry(noteFaults(result, attempts[0]!, attempts.slice(0, 1), setting), attempts.length);
}

/** The failure that a suite holds outside any case, if it does. */
export function suiteResult(element: XmlElement, setting: Setting): Result | undefined {
  const faults = faultsOf(element);
  if (faults.length === 0) return undefined;
  return noteFaults(blankResult({ titles: setting.suites, resource: 'load' }, setting), element, faults, setting);
}
