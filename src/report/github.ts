import { appendFileSync, existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BooleanField } from '../fields/scalars.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, type Place } from '../messages/error.js';
import { io } from '../messages/io.js';
import { foldersUp, isWithin, pathFrom } from '../result/paths.js';
import { abridge, shorten } from '../result/text.js';
import type { Report } from '../verdict/report.js';
import { sectionsOf } from './check-findings.js';
import { evidenceOf, type Finding, findingsIn, locationOf, noteLines, redFirst } from './findings.js';
import { areMany, groupsOf } from './groups.js';
import { markdownReport } from './markdown.js';
import { looseNotices } from './notices.js';
import { defineStream } from './stream.js';
import { printable } from './terminal.js';

/** GitHub's limits: annotations of one level in a step, characters in a title and a message, bytes in a summary. */
const ANNOTATIONS = 10;
const TITLE = 255;
const MESSAGE = 4000;
const SUMMARY = 2 ** 20;

type Level = 'error' | 'warning' | 'notice';
type Properties = Record<string, string | number | undefined>;

function command(level: Level, message: string, properties: Properties = {}): string {
  const escape = (text: string, special: RegExp): string => printable(text).replace(special, encodeURIComponent);
  const listed = (special: RegExp): string[] =>
    Object.entries({ title: 'qmexpect', ...properties })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${escape(String(value), special)}`);
  const text = abridge(printable(message), MESSAGE);
  // `pnpm -r` puts the package before each line, and only in its older form does GitHub find a command within one.
  if (process.env.npm_config_user_agent?.startsWith('pnpm/'))
    return `##[${level} ${listed(/[%\n;\]]/g).join(';')}]${escape(text, /[%\n;\]]/g)}\n`;
  return `::${level} ${listed(/[%\n:,]/g).join(',')}::${escape(text, /[%\n]/g)}\n`;
}

/** The checkout may be a folder of the workspace, and the root a submodule: the outermost repository in it counts. */
function repositoryOf(root: string): string {
  const { GITHUB_WORKSPACE: named = '' } = process.env;
  const real = existsSync(named) ? realpathSync(named) : undefined;
  const workspace = real && isWithin(real, root) ? real : undefined;
  const repositories = foldersUp(root).filter(
    (folder) => isWithin(workspace ?? folder, folder) && existsSync(join(folder, '.git')),
  );
  return workspace ? (repositories.at(-1) ?? workspace) : (repositories[0] ?? root);
}

/** A line of a file, by its absolute path. */
interface FilePosition {
  readonly path: string;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
}

function positionOf(entry: Place | undefined): FilePosition | undefined {
  return entry?.line ? { path: resolve(entry.file), line: entry.line } : undefined;
}

function fileProperties(position: FilePosition | undefined, repository: string): Properties {
  if (!position || !isWithin(repository, position.path)) return {};
  return { file: pathFrom(repository, position.path), line: position.line, col: position.column };
}

function annotation(finding: Finding, root: string, repository: string): string {
  const { red, label, id, cause, failure, entries } = finding;
  const message = [...new Set([cause, noteLines(finding).join('\n'), failure && evidenceOf(failure)])]
    .filter(Boolean)
    .join('\n\n');
  // The line to change is the failing one, or else that of the entry.
  const location = locationOf(failure);
  const position = location ? { ...location, path: resolve(root, location.path) } : positionOf(entries[0]);
  return command(red ? 'error' : 'warning', message || label, {
    title: shorten(printable(`${label}: ${id}`), TITLE),
    ...fileProperties(position, repository),
  });
}

/** So few are shown that each cause has one before any has a second. */
function mostTelling(report: Report): Finding[] {
  const sections = report.comparison && sectionsOf(report, report.comparison);
  if (sections) return sections.flatMap(({ red, findings }) => (red ? findings(ANNOTATIONS) : []));
  const examples = (areMany(report) ? groupsOf(report) : []).flatMap(
    ({ example, members }) => members.find(({ judged }) => judged === example.judged) ?? [],
  );
  const all = [...new Set([...examples, ...redFirst(findingsIn(report).news)])];
  return [...all.filter(({ broke }) => broke), ...all.filter(({ broke }) => !broke)];
}

function annotations(report: Report, root: string): string[] {
  const repository = repositoryOf(root);
  const findings = mostTelling(report);
  const first = (red: boolean, count: number): string[] =>
    findings
      .filter((finding) => finding.red === red)
      .slice(0, count)
      .map((finding) => annotation(finding, root, repository));
  const general = report.reasons.filter(({ kind }) => kind !== 'verdict');
  const onLines = report.notices.filter(({ entry }) => entry?.line);
  const onRun = looseNotices(report).filter(({ entry }) => !entry?.line);

  const errors = [
    ...general
      .slice(0, ANNOTATIONS)
      .map(({ message, place }) => command('error', message, fileProperties(positionOf(place), repository))),
    ...first(true, ANNOTATIONS),
  ];
  // GitHub shows only ten warnings, so those on results leave up to half for those on entries.
  const warnings = [
    ...first(false, ANNOTATIONS - Math.min(onLines.length, ANNOTATIONS / 2)),
    ...onLines
      .slice(0, ANNOTATIONS)
      .map(({ message, entry }) => command('warning', message, fileProperties(positionOf(entry), repository))),
  ];
  const notices = onRun.slice(0, ANNOTATIONS / 2).map(({ message }) => command('notice', message));
  const shown = [...errors.slice(0, ANNOTATIONS), ...warnings.slice(0, ANNOTATIONS), ...notices];
  const count = general.length + findings.length + onLines.length + onRun.length - shown.length;
  return count > 0 ? [...shown, command('notice', messages.githubMore({ count }))] : shown;
}

/** Nobody asked for the summary by name, so one that cannot be written is worth a notice and not a red run. */
function addToSummary(path: string, markdown: string, replaced: string): string {
  try {
    const before = existsSync(path) ? readFileSync(path, 'utf8') : '';
    const added = before ? `\n${markdown}` : markdown;
    if (Buffer.byteLength(before + added) > SUMMARY) throw new Error(messages.githubSummaryFull());
    const at = replaced ? before.lastIndexOf(replaced) : -1;
    if (at < 0) appendFileSync(path, added);
    else writeFileSync(path, before.slice(0, at) + markdown + before.slice(at + replaced.length));
    return '';
  } catch (error) {
    return command('notice', messages.githubNoSummary({ detail: errorMessage(error) }));
  }
}

/** Annotations and a job summary for GitHub Actions. */
export default defineStream({
  fields: {
    annotations: new BooleanField({ description: messages.streamAnnotations, default: true }),
    summary: new BooleanField({ description: messages.streamSummary, default: true }),
  },
  open(wanted, { root }) {
    let last = { commands: [] as string[], markdown: '' };
    const end = (report: Report): void => {
      const summary = wanted.summary && process.env.GITHUB_STEP_SUMMARY;
      const markdown = summary ? markdownReport(report) : '';
      const commands = wanted.annotations ? annotations(report, root) : [];
      if (summary) commands.push(addToSummary(summary, markdown, last.markdown));
      const news = commands.filter((each) => !last.commands.includes(each)).join('');
      last = { commands, markdown };
      // Standard output may carry data, and GitHub reads both. A command must start its line.
      if (news) io.stderr.write(`\n${news}`);
    };
    return { amendable: true, end };
  },
});
