import { messages } from '../messages/catalogue.js';
import { formatShard } from '../result/run.js';
import { abridge, shorten } from '../result/text.js';
import type { CheckFindings, Report } from '../verdict/report.js';
import { summaryLines } from '../verdict/since-base.js';
import { figuresOf, sectionsOf } from './check-findings.js';
import { figuresIn, notesOnFigures } from './figures.js';
import { evidenceOf, type Finding, findingsIn, noteLines, redFirst } from './findings.js';
import { afterGroups, areMany, type Group, groupsOf, membersOf } from './groups.js';
import { diagnosis, hasBothKinds, nextSteps, type Step } from './next-step.js';
import { noticeTexts } from './notices.js';
import { defineStream, fileField } from './stream.js';
import { printable } from './terminal.js';

/** In bytes. A comment on GitHub may have 65,536 characters, and a script may want to add a few. */
const MARKDOWN_LIMIT = 60_000;
const SHOWN_REASONS = 10;
const SHOWN_GROUPS = 10;
const SHOWN_IN_SECTION = 20;
/** The bytes that are kept for a section's title and its last line. */
const SECTION_FRAME = 200;
const NOTES = 12;
const FILES_WIDTH = 100;

function backticks(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

/** Users' text goes in code, where it cannot be markup, mention a person or link to an issue. */
function code(text: string, limit: number = 400): string {
  const line = shorten(
    printable(text)
      .replace(/[^\S ]+/g, ' ')
      .trim(),
    limit,
  );
  const marks = backticks(line, 1);
  return line === '' || line.includes('`') ? `${marks} ${line} ${marks}` : marks + line + marks;
}

function block(text: string): string[] {
  const body = abridge(printable(text), 2000);
  const fence = backticks(body, 3);
  return [`${fence}text`, ...body.split('\n'), fence];
}

function itemOf(head: readonly string[], finding: Finding): string {
  const { cause, failure } = finding;
  const evidence = failure && evidenceOf(failure);
  const lines = [
    ...head,
    ...noteLines(finding)
      .slice(0, NOTES)
      .map((note) => code(note)),
  ]
    .filter(Boolean)
    .map((line, index) => (index > 0 ? '  ' : '- ') + line);
  const details =
    evidence && evidence !== cause
      ? [`<details><summary>${messages.markdownEvidence()}</summary>`, '', ...block(evidence), '', '</details>']
      : [];
  return (
    [lines.join('\\\n'), ...details.map((line) => line && `  ${line}`), ''].join('\n') +
    (details.length > 0 ? '\n' : '')
  );
}

function findingItem(finding: Finding): string {
  return itemOf([`**${finding.label}** ${code(finding.id)}`, finding.cause && code(finding.cause)], finding);
}

function groupItem(group: Group): string {
  const { number, members, shared, example } = group;
  const size = messages.groupSize({ count: members.length, label: example.label });
  const title = `${messages.markdownGroup({ number })} **${size}** ${shared ?? (example.cause && code(example.cause))}`;
  return itemOf([title.trimEnd(), ...membersOf(group, FILES_WIDTH, code)], example);
}

function stepOf(step: Step | undefined): string {
  return step ? `\n${step.why} ${code(step.command, 5000)}\n` : '';
}

function reasonList({ reasons }: Report): string {
  const listed = reasons
    .slice(0, SHOWN_REASONS)
    .map(({ kind, message }) => `- ${kind === 'verdict' ? message : code(message)}`);
  if (reasons.length > SHOWN_REASONS)
    listed.push(`- ${messages.markdownMore({ count: reasons.length - SHOWN_REASONS })}`);
  return listed.join('\n');
}

function noticeList(report: Report): string {
  return noticeTexts(report)
    .map((text) => `- ${code(text)}`)
    .join('\n');
}

function headOf(report: Report): string {
  const { reasons, runs, whole, listSummary } = report;
  const title = reasons.length > 0 ? messages.markdownRed() : messages.markdownGreen();
  const shard = whole ? undefined : runs[0]?.header.shard;
  const columns = figuresIn(report).map(({ count, words }) => [` ${words} `, ' --: ', ` ${count} `]);

  return [
    `## ${shard ? messages.markdownShard({ title, shard: formatShard(shard) }) : title}`,
    reasonList(report),
    columns[0]?.map((_, row) => `|${columns.map((cells) => cells[row]).join('|')}|`).join('\n'),
    notesOnFigures(report).join(' '),
    ...(listSummary ? summaryLines({ ...listSummary, revision: code(listSummary.revision) }, SHOWN_REASONS) : []).map(
      ({ title, ids }) => [title, ...ids.map((id) => `- ${code(id, 200)}`)].join('\n'),
    ),
    noticeList(report),
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The report of `qmexpect check`. Findings that do not fit the limit are only counted. */
function checkMarkdown(report: Report, comparison: CheckFindings): string {
  const title = report.reasons.length > 0 ? messages.markdownRed() : messages.markdownGreen();
  const figures = figuresOf(report, comparison, code);
  const head = [`## ${title}`, reasonList(report), ...figures, noticeList(report)].filter(Boolean).join('\n\n');
  const foot = [...nextSteps(report), diagnosis(report, true)].map(stepOf).join('');
  const sections = sectionsOf(report, comparison);
  let room = MARKDOWN_LIMIT - Buffer.byteLength(head + foot) - sections.length * SECTION_FRAME;
  const body = sections.map(({ title: heading, count, findings }) => {
    const items = findings(SHOWN_IN_SECTION)
      .map(findingItem)
      .filter((item) => (room -= Buffer.byteLength(item)) >= 0);
    const more = count > items.length ? `\n${messages.markdownMore({ count: count - items.length })}\n` : '';
    return `\n### ${heading} (${count})\n\n${items.join('')}${more}`;
  });
  return `${head}\n${body.join('')}${foot}`;
}

/** The verdict for a job summary or a comment. Items are left out from the end until it fits the limit. */
export function markdownReport(report: Report): string {
  if (report.comparison) return checkMarkdown(report, report.comparison);
  const groups = areMany(report) ? groupsOf(report) : undefined;
  const items = groups
    ? groups.slice(0, SHOWN_GROUPS).map((group) => ({ ...group.example, item: groupItem(group) }))
    : redFirst(findingsIn(report).news).map((finding) => ({ ...finding, item: findingItem(finding) }));
  const titleOf = (index: number): string | undefined => {
    const { red, broke } = items[index] ?? {};
    if (!red) return red === false ? messages.markdownOtherHeading() : undefined;
    return !broke && hasBothKinds(report) ? messages.markdownListedHeading() : messages.markdownRedHeading();
  };
  const foot = (shown: number): string => {
    const after = groups && afterGroups(report, groups, shown);
    const more = after ? after.more : shown < items.length && messages.markdownMore({ count: items.length - shown });
    return (
      (more ? `\n${more}\n` : '') +
      stepOf(after?.step) +
      nextSteps(report).map(stepOf).join('') +
      stepOf(diagnosis(report, true))
    );
  };
  let text = `${headOf(report)}\n`;
  let room = MARKDOWN_LIMIT - Buffer.byteLength(text + foot(0));
  for (const [index, { item }] of items.entries()) {
    const part = (titleOf(index - 1) === titleOf(index) ? '' : `\n### ${titleOf(index)}\n\n`) + item;
    if ((room -= Buffer.byteLength(part)) < 0) return text + foot(index);
    text += part;
  }
  return text + foot(items.length);
}

/** GitHub's job summary as a file, for a comment on a pull request. */
export default defineStream({
  fields: fileField('qmexpect.md'),
  open({ file }, host) {
    const sink = host.open(file);
    return { amendable: true, end: (report) => sink.write(markdownReport(report)) };
  },
});
