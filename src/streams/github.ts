import { appendFileSync, existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { BooleanField } from '../fields/scalars.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage } from '../messages/error.js';
import { pathFrom } from '../result/paths.js';
import { abridge, shorten } from '../result/text.js';
import type { Report } from '../verdict/report.js';
import { type Finding, findingsOf, type Spot, spotOf } from './findings.js';
import { areMany, groupsOf } from './groups.js';
import { markdownReport } from './markdown-report.js';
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
  const listed = Object.entries({ title: 'qmexpect', ...properties })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escape(String(value), /[%\n:,]/g)}`);
  return `::${level} ${listed.join(',')}::${escape(abridge(printable(message), MESSAGE), /[%\n]/g)}\n`;
}

function isInside(path: string): boolean {
  return path.split('/')[0] !== '..' && !isAbsolute(path);
}

/** The checkout may be a folder of the workspace, and the root a submodule: the outermost repository in it counts. */
function repositoryOf(root: string): string {
  const { GITHUB_WORKSPACE: named = '' } = process.env;
  const real = existsSync(named) ? realpathSync(named) : undefined;
  const workspace = real && isInside(pathFrom(real, root)) ? real : undefined;
  const repositories: string[] = [];
  for (let folder = root; ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git'))) repositories.push(folder);
    if (folder === workspace || folder === dirname(folder)) break;
  }
  return workspace ? (repositories.at(-1) ?? workspace) : (repositories[0] ?? root);
}

function placeOf(spot: Spot | undefined, repository: string): Properties {
  const file = spot && pathFrom(repository, spot.path);
  return file && isInside(file) ? { file, line: spot.line, col: spot.column } : {};
}

function annotation({ red, label, id, cause, notes, evidence, spot }: Finding, repository: string): string {
  const message = [...new Set([cause, notes.join('\n'), evidence])].filter(Boolean).join('\n\n');
  return command(red ? 'error' : 'warning', message || label, {
    title: shorten(printable(`${label}: ${id}`), TITLE),
    ...placeOf(spot, repository),
  });
}

/** So few are shown that each cause has one before any has a second. */
function mostTelling(report: Report, root: string): Finding[] {
  const findings = findingsOf(report, root);
  const examples = areMany(report) ? groupsOf(report, root).map(({ example }) => example) : [];
  const told = new Set(examples.map(({ label, id }) => `${label} ${id}`));
  return [...examples, ...findings.filter(({ label, id }) => !told.delete(`${label} ${id}`))];
}

function annotations(report: Report, root: string): string {
  const repository = repositoryOf(root);
  const findings = mostTelling(report, root);
  const first = (red: boolean, count: number): string[] =>
    findings
      .filter((finding) => finding.red === red)
      .slice(0, count)
      .map((finding) => annotation(finding, repository));
  const general = report.reasons.filter(({ kind }) => kind !== 'verdict');
  const onLines = report.notices.filter(({ entry }) => entry?.line);
  const onRun = looseNotices(report).filter(({ entry }) => !entry?.line);

  const errors = [
    ...general.slice(0, ANNOTATIONS).map(({ message }) => command('error', message)),
    ...first(true, ANNOTATIONS),
  ];
  // Neither kind of warning crowds the other out.
  const warnings = [
    ...first(false, ANNOTATIONS - Math.min(onLines.length, ANNOTATIONS / 2)),
    ...onLines
      .slice(0, ANNOTATIONS)
      .map(({ message, entry }) => command('warning', message, placeOf(spotOf(entry), repository))),
  ];
  const notices = onRun.slice(0, ANNOTATIONS / 2).map(({ message }) => command('notice', message));
  const shown = [...errors.slice(0, ANNOTATIONS), ...warnings.slice(0, ANNOTATIONS), ...notices];
  const count = general.length + findings.length + onLines.length + onRun.length - shown.length;
  return shown.join('') + (count > 0 ? command('notice', messages.githubMore({ count })) : '');
}

/** Nobody asked for the summary by name, so one that cannot be written is worth a notice and not a red run. */
function addToSummary(path: string, markdown: string): string {
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    const text = size > 0 ? `\n${markdown}` : markdown;
    if (size + Buffer.byteLength(text) > SUMMARY) throw new Error(messages.githubSummaryFull());
    appendFileSync(path, text);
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
  open: (wanted, { root }) => ({
    end(report) {
      const summary = wanted.summary && process.env.GITHUB_STEP_SUMMARY;
      const commands =
        (wanted.annotations ? annotations(report, root) : '') +
        (summary ? addToSummary(summary, markdownReport(report, root)) : '');
      // Standard output may carry data, and GitHub reads both. A command must start its line.
      if (commands) process.stderr.write(`\n${commands}`);
    },
  }),
});
