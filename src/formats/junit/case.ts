import { posix, win32 } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { passedOnRetry, untestedResult } from '../../result/failure.js';
import { withProject } from '../../result/id.js';
import { isFailure, Result } from '../../result/result.js';
import { FINER, FORMER_SIGNATURE, signature } from '../../result/signature.js';
import { abridge, sentence, stripColour } from '../../result/text.js';
import type { Former } from '../former-ids.js';
import type { XmlElement } from '../xml.js';
import { faultsOf, isSkipped, named } from './elements.js';
import { withoutGoFraming } from './go.js';
import type { Meaning } from './meaning.js';
import { type CaseName, idOf, mirrors, nameOf, portable, SCRIPT, type Steady } from './names.js';

/** What a case takes from the suites around it. */
export interface Setting {
  readonly suites: readonly string[];
  readonly project: string;
  /** Takes out of a suite's or a test's name what differs from run to run. */
  readonly steady: Steady;
  /** Makes the paths in a text relative to the root. */
  readonly relative: (text: string) => string;
}

/** A message that is the same for every failure. */
const VAGUE = /^(?:failed|failure|(?:build|runtime) error|(?:test|collection) failure)?$/i;
/** The identity of an object, in Java and in Python. */
const ADDRESS = /(?<=\w@)[\da-f]{5,8}\b|(?<= at 0x)[\da-f]+/gi;
/** pytest numbers the folders of its runs from 0, and has one below that for each worker. */
const PYTEST_RUN = /(?<=pytest-of-[^\\/]+[\\/]+pytest-)\d+|(?<=popen-gw)\d+/g;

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
  const { type, message, trace: firstTrace } = notes[0]!;
  const title = element.attributes.name?.trim() ?? '';
  const isTitle =
    message !== '' &&
    (title === message || title.endsWith(` ${message}`) || message === `${element.attributes.classname} ${title}`);
  // What stands before the stack then says how it failed.
  const words = isTitle
    ? firstTrace
        .split(/\n\s*at /, 1)[0]!
        .replace(message, '')
        .trim()
    : '';
  const gist = words || notes[0]!.gist;
  const plain = signature('x', [
    ...new Set(notes.map((note) => `${note.type} ${note.gist.replace(ADDRESS, '').replace(PYTEST_RUN, '0')}`)),
  ]);
  const trace = notes
    .map((note) => note.trace)
    .filter(Boolean)
    .join('\n\n');
  const exception = notes.map((note) => [note.type, note.message].filter(Boolean).join(': ')).filter(Boolean);
  const asserted = result.kind === 'test' && faults.every(({ name }) => /failure$/i.test(name));
  const output = (name: string): string | undefined =>
    named(element, name).map(textOf).filter(Boolean).join('\n') || undefined;
  return result
    .setOutcome(asserted ? 'FAIL' : 'ERROR', sentence(withoutGoFraming(gist) || type || messages.causeUnknown()))
    .annotate({
      [Result.EXCEPTION]: exception.join('\n\n') || undefined,
      [Result.TRACEBACK]: trace || undefined,
      [Result.LOCATION]: locationOf(element, trace, setting),
      [Result.SIGNATURE]: words ? signature(FINER.x, [type, words.replace(ADDRESS, '')]) : plain,
      [FORMER_SIGNATURE]: words ? plain : undefined,
      'qmexpect.stdout': output('system-out'),
      'qmexpect.stderr': output('system-err'),
    });
}

function identityOf(name: CaseName, { project }: Setting): Pick<Result, 'kind' | 'id'> {
  const kind = !name.resource ? 'test' : name.resource === 'afterAll' ? 'resource_cleanup' : 'resource_setup';
  return { kind, id: withProject(idOf(name), project) };
}

/** The worst of a case's outcomes decides. */
function plainResult(element: XmlElement, name: CaseName, setting: Setting): Result {
  const faults = faultsOf(element);
  const { kind, id } = identityOf(name, setting);
  const result = new Result(kind, id);
  const { time = '' } = element.attributes;
  if (faults.length === 0 && isSkipped(element)) {
    const [skipped] = named(element, 'skipped');
    return untestedResult(id, { note: skipped && (skipped.attributes.message?.trim() || textOf(skipped)) });
  }
  if (element.name === 'testcase' && /^\d+(?:\.\d+)?$/.test(time))
    result.set(Result.DURATION, String(Math.round(Number(time) * 1000)));
  if (faults.length > 0) return noteFaults(result, element, faults, setting);
  const attempts = element.children.filter(({ name: tag }) => tag === 'flakyFailure' || tag === 'flakyError');
  if (attempts.length === 0) return result;
  return passedOnRetry(noteFaults(result, attempts[0]!, attempts.slice(0, 1), setting), attempts.length);
}

/** A case as it was read. Its id has no `<2>` yet, and it also keeps what it would be if taken for a plain test. */
export interface Reading {
  readonly result: Result;
  readonly former: Former;
}

/** Reads a case, or the failure that a suite holds outside any case. `meaning` is what its producer means by it. */
export function readCase(element: XmlElement, setting: Setting, meaning: Meaning = {}): Reading {
  const { suites, steady } = setting;
  const nameIn = (titles: readonly string[], attributes: XmlElement['attributes']): CaseName =>
    element.name === 'testcase' ? nameOf({ attributes }, titles, faultsOf(element)[0]) : { titles, resource: 'load' };
  const plainName = nameIn(suites, element.attributes);
  const plain = plainResult(element, plainName, setting);
  const former = { kind: plain.kind, id: plain.id, outcome: plain.outcome, signed: meaning.borrowed ?? meaning.echo };

  const { name = '', classname = '' } = element.attributes;
  const outer = suites.map(steady.suite).filter(Boolean);
  const group = mirrors(classname, suites) ? '' : classname === name ? steady.test(name) : steady.suite(classname);
  const own = { name: steady.test(name), classname: group };
  const same = own.name === name && own.classname === classname && suites.every((suite, at) => suite === outer[at]);
  const steadyName = same ? plainName : nameIn(outer, own);
  const meant = meaning.rename?.(steadyName, own.name) ?? steadyName;

  const result = meaning.lost ? untestedResult(plain.id, { lost: true }) : plain;
  if (meant !== plainName) Object.assign(result, identityOf(meant, setting));
  if (isFailure(result.outcome) && (meant.resource || meaning.borrowed)) result.setOutcome('ERROR');
  if (meaning.borrowed && !meant.resource) result.set(Result.AROUND, faultsOf(element).length > 1 ? 'also' : 'only');
  if (meaning.error) result.setOutcome('ERROR', meaning.error);
  if (meaning.echo) result.setOutcome('PASS').delete(Result.CAUSE);
  if (meaning.inexcusable) result.set(Result.INEXCUSABLE, meaning.inexcusable);
  return { result, former: meaning.lost || meaning.error ? { ...former, outcome: result.outcome } : former };
}
