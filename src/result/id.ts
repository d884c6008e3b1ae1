/**
 * An id is `[project] path > suite > test <2>`. Each part is escaped so that the separator, the markers
 * and the syntax of an entry can never be confused with a title.
 */
export const SEPARATOR = ' > ';

export type Resource = 'load' | 'beforeAll' | 'afterAll';

const EMPTY = '<empty>';
const PLAIN = /^\w(?:[\w ./,:'"=()[\]-]*[\w.)'"\]])?$/;
const AMBIGUOUS = /[\\*]|(?<=^| )[>#](?= |$)|(?<=^| )<(?=\d+>$)|^<(?=(?:load|beforeAll|afterAll|empty)>$)/g;
// With the `u` flag, only a surrogate without its partner matches.
const INVISIBLE = /[\0-\x1f\x7f-\xa0\ud800-\udfff\u2028-\u202f\u2066-\u2069\ufeff\ufffe\uffff]|^\s|\s$/gu;
const NAMED: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const UNNAMED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|([^]))/g;
const RESOURCE = / > <(load|beforeAll|afterAll)>(?: <\d+>)?$/;
const ORDINAL = / <(\d+)>$/;
const PROJECT = /^\[((?:[^\\\]]|\\.)+)\] /;

function escapeUnit(unit: string): string {
  const code = unit.charCodeAt(0);
  const hex = code.toString(16);
  return NAMED[unit] ?? (code < 0x100 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`);
}

/** Writes control characters and outer spaces as escapes, so that the text survives as part of one line. */
export function escapeInvisible(text: string): string {
  const escaped = text.replace(INVISIBLE, escapeUnit);
  // Entries are read in composed form. Spelling out any other keeps two titles that look alike apart.
  return escaped === escaped.normalize() ? escaped : escaped.replace(/[^ -~]/g, escapeUnit);
}

export function unescape(text: string): string {
  return text.replace(ESCAPE, (_, byte?: string, unit?: string, other: string = ''): string => {
    const hex = byte ?? unit;
    return hex ? String.fromCharCode(parseInt(hex, 16)) : (UNNAMED[other] ?? other);
  });
}

export function escapeTitle(title: string): string {
  if (PLAIN.test(title)) return title;
  return title === '' ? EMPTY : escapeInvisible(title.replace(AMBIGUOUS, '\\$&'));
}

export function unescapeTitle(part: string): string {
  return part === EMPTY ? '' : unescape(part);
}

/** The id of a file, or of whatever else stands first in an id. `path` is relative, with forward slashes. */
export function fileId(path: string, project: string = ''): string {
  // A path must not read as a project's prefix, or as the attributes of an entry.
  const file = escapeTitle(path.normalize()).replace(/^\[(?![^\]]*\][^ ])|^\((?=[\w.-]+\s*=)/, '\\$&');
  return withProject(file, project);
}

export function withProject(id: string, project: string): string {
  return project ? `[${escapeTitle(project).replaceAll(']', '\\]')}] ${id}` : id;
}

export function childId(parent: string, title: string): string {
  return parent + SEPARATOR + escapeTitle(title);
}

/** The id of a suite's hook or a file's loading. `suite` may carry an ordinal, which moves to the end. */
export function resourceId(suite: string, resource: Resource): string {
  const ordinal = ORDINAL.exec(suite)?.[0] ?? '';
  return `${suite.slice(0, suite.length - ordinal.length)}${SEPARATOR}<${resource}>${ordinal}`;
}

export function withOrdinal(id: string, ordinal: number): string {
  return ordinal > 1 ? `${id} <${ordinal}>` : id;
}

/** Returns a function that makes ids unique. Call it in definition order. */
export function namesakeCounter(): (id: string) => string {
  const counts = new Map<string, number>();
  return (id) => {
    const ordinal = (counts.get(id) ?? 0) + 1;
    counts.set(id, ordinal);
    return withOrdinal(id, ordinal);
  };
}

let lastProject = { prefix: '[] ', name: '' };

/** The project's name ('' for none), and the id without it. Results arrive project by project, so it keeps the last. */
export function splitProject(id: string): [project: string, rest: string] {
  if (id[0] !== '[') return ['', id];
  if (!lastProject.name || !id.startsWith(lastProject.prefix)) {
    const match = PROJECT.exec(id);
    if (!match) return ['', id];
    lastProject = { prefix: match[0], name: unescapeTitle(match[1]!) };
  }
  return [lastProject.name, id.slice(lastProject.prefix.length)];
}

/** The id's first part, still escaped and with its project. */
export function fileOf(id: string): string {
  const end = id.indexOf(SEPARATOR);
  return end < 0 ? id : id.slice(0, end);
}

/** One for ids with a project and one for those without, since each result is asked about in both forms. */
const lastScopes = [
  { id: '', scope: '' },
  { id: '', scope: '' },
];

/**
 * All of the id before its last part, with the separator; '' if it has one part. Results arrive suite by suite, so
 * this keeps its last answer, and callers can tell at no cost that the suite is still the same string.
 */
export function scopeOf(id: string): string {
  const last = lastScopes[id[0] === '[' ? 1 : 0]!;
  const { scope } = last;
  if (id === last.id) return scope;
  last.id = id;
  if (id.indexOf(scope) === 0 && !id.includes(SEPARATOR, scope.length)) return scope;
  const end = id.lastIndexOf(SEPARATOR);
  // A plain slice would keep the whole id alive.
  last.scope = end < 0 ? '' : ` ${id.slice(0, end)}${SEPARATOR}`.slice(1);
  return last.scope;
}

/** The file and each suite that holds the id, with the separator after it. */
export function scopesOf(id: string): string[] {
  return Array.from(id.matchAll(/ > /g), ({ index }) => id.slice(0, index + SEPARATOR.length));
}

export function resourceOf(id: string): Resource | undefined {
  return id[id.length - 1] === '>' ? (RESOURCE.exec(id)?.[1] as Resource | undefined) : undefined;
}

export interface ParsedId {
  readonly project: string;
  readonly path: string;
  /** The suites' titles, then the test's. */
  readonly titles: readonly string[];
  readonly resource: Resource | undefined;
  /** 2 for the second of its name. */
  readonly ordinal: number;
}

export function parseId(id: string): ParsedId {
  const [project, rest] = splitProject(id);
  const resource = resourceOf(rest);
  const [path = '', ...titles] = rest
    .replace(resource ? RESOURCE : ORDINAL, '')
    .split(SEPARATOR)
    .map(unescapeTitle);
  return { project, path, titles, resource, ordinal: Number(ORDINAL.exec(rest)?.[1] ?? 1) };
}

/** By code unit, so that the order is the same in every locale. */
export function compareIds(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** All of the id after its file, as in ` > totals > adds`. */
export function titlesOf(id: string): string {
  return id.slice(fileOf(id).length);
}

export function withoutProject(id: string): string {
  return splitProject(id)[1];
}
