/** Reads CODEOWNERS as GitHub's "About code owners" and GitLab's "Syntax of CODEOWNERS file" describe it. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { splitLines } from '../expectations/document.js';
import type { CodeOwners } from '../expectations/owners.js';
import { readText } from '../formats/text-file.js';
import { groupBy } from '../result/group.js';
import { pathFrom } from '../result/paths.js';
import { escapeRegExp } from '../result/text.js';
import { repositoryOf } from './git.js';
import { inputFile } from './root.js';

/** In the order in which they are looked for. GitHub does not read the last, nor GitLab the first. */
const PLACES = ['.github/CODEOWNERS', 'CODEOWNERS', 'docs/CODEOWNERS', '.gitlab/CODEOWNERS'];
/** GitLab's `[Name]`, `^[Name][2]` and so on, with the section's default owners. */
const SECTION = /^\^?\[([^\]]+)\](?:\[\d+\])?(?:\s+(.*))?$/;

interface Rule {
  readonly section: string;
  readonly matches: RegExp;
  /** Absent for GitLab's `!path`, which takes the file out of the section for good. */
  readonly owners: readonly string[] | undefined;
}

/** GitHub ties a pattern with a slash inside it to the top, as git does. GitLab ties only one that starts with a slash. */
function matcherOf(pattern: string, isGitLab: boolean): RegExp {
  const isFromTop = isGitLab ? pattern.startsWith('/') : /\/(?!$)/.test(pattern);
  const wildcards: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };
  const source = pattern
    .replace(/^\/|\/$/g, '')
    .replace(/\*\*\/?|\\?./g, (token) => wildcards[token] ?? escapeRegExp(token.at(-1)!));
  // A folder stands for all that is in it, but `docs/*` only for the files that lie right there.
  const below = source === '' ? '' : pattern.endsWith('/') ? '/' : pattern.endsWith('/*') ? '$' : '(?:/|$)';
  return new RegExp(`${isFromTop ? '^' : '(?:^|/)'}${source}${below}`);
}

function rulesIn(lines: readonly string[], isGitLab: boolean): Rule[] {
  // GitLab takes even those in a comment at the end of the line.
  const ownersIn = (text: string = ''): string[] => (isGitLab ? text : text.replace(/#.*/, '')).match(/\S*@\S+/g) ?? [];
  let section = { name: '', owners: [] as string[] };
  return lines.flatMap((line) => {
    const [, name, defaults] = (isGitLab && SECTION.exec(line)) || [];
    if (name) section = { name: name.toLowerCase(), owners: ownersIn(defaults) };
    const [, not, pattern, rest] = (!name && /^(?!#)(!?)((?:\\.|\S)+)(.*)$/.exec(line)) || [];
    if (!pattern || (not && !isGitLab)) return [];
    const owners = ownersIn(rest).length > 0 ? ownersIn(rest) : section.owners;
    return { section: section.name, matches: matcherOf(pattern, isGitLab), owners: not ? undefined : owners };
  });
}

function readSections(top: string): Rule[][] {
  const place = PLACES.find((each) => existsSync(join(top, each)));
  if (!place) return [];
  const lines = splitLines(readText(inputFile(join(top, place)))).map((line) => line.trim());
  const isGitLab =
    place !== PLACES[0] &&
    (place === PLACES[3] || existsSync(join(top, '.gitlab-ci.yml')) || lines.some((line) => SECTION.test(line)));
  return [...groupBy(rulesIn(lines, isGitLab), ({ section }) => section).values()];
}

/** The file is read when it is first needed. In each section, the last rule that matches decides. */
export function codeOwnersAt(root: string): CodeOwners {
  const top = repositoryOf(root) ?? root;
  const known = new Map<string, readonly string[]>();
  let sections: Rule[][] | undefined;
  const find = (path: string): string[] =>
    (sections ??= readSections(top)).flatMap((rules) => {
      const matching = rules.filter(({ matches }) => matches.test(path));
      return matching.every(({ owners }) => owners) ? (matching.at(-1)?.owners ?? []) : [];
    });
  return (path) =>
    known.get(path) ?? known.set(path, [...new Set(find(pathFrom(top, resolve(root, path))))]).get(path)!;
}
