import { messages } from '../messages/catalogue.js';
import { formatShard } from '../result/run.js';
import { abridge, shorten } from '../result/text.js';
import type { Report } from '../verdict/report.js';
import type { Finding } from './findings.js';
import { nextStep } from './labels.js';
import { printable } from './terminal.js';

/** In bytes. A comment on GitHub may have 65,536 characters, and a script may want to add a few. */
const MARKDOWN_LIMIT = 60_000;
const SHOWN_REASONS = 10;
const WITH_EVIDENCE = 10;

function backticks(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

/** Users' text goes in code, where it cannot be markup, mention a person or link to an issue. */
function code(text: string): string {
  const line = shorten(printable(text).replace(/\s+/g, ' ').trim(), 400);
  const marks = backticks(line, 1);
  return line === '' || line.includes('`') ? `${marks} ${line} ${marks}` : marks + line + marks;
}

function block(text: string): string[] {
  const body = abridge(printable(text), 2000);
  const fence = backticks(body, 3);
  return [`${fence}text`, ...body.split('\n'), fence];
}

function itemOf({ label, id, cause, notes, evidence }: Finding, withEvidence: boolean): string {
  const lines = [
    `- **${label}** ${code(id)}`,
    ...[cause, ...notes.slice(0, 3)].filter(Boolean).map((text) => `  ${code(text)}`),
  ];
  const details =
    withEvidence && evidence && evidence !== cause
      ? [`<details><summary>${messages.markdownEvidence()}</summary>`, '', ...block(evidence), '', '</details>']
      : [];
  return (
    [lines.join('\\\n'), ...details.map((line) => line && `  ${line}`), ''].join('\n') +
    (details.length > 0 ? '\n' : '')
  );
}

function headOf({ reasons, statistics, verdicts, against, known, runs, whole }: Report): string {
  const title = reasons.length > 0 ? messages.markdownRed() : messages.markdownGreen();
  const shard = whole ? undefined : runs[0]?.header.shard;
  const { regression, fixed, changed, flaky, untested, stale } = verdicts;
  const counts = [statistics.total, statistics.expected, regression, fixed, changed, flaky, untested, stale];
  const listed = reasons
    .slice(0, SHOWN_REASONS)
    .map(({ kind, message }) => `- ${kind === 'verdict' ? message : code(message)}`);
  if (reasons.length > SHOWN_REASONS)
    listed.push(`- ${messages.markdownMore({ count: reasons.length - SHOWN_REASONS })}`);
  return [
    `## ${shard ? messages.markdownShard({ title, shard: formatShard(shard) }) : title}`,
    listed.join('\n'),
    [messages.markdownColumns(), `|${' --: |'.repeat(counts.length)}`, `| ${counts.join(' | ')} |`].join('\n'),
    against ? messages.knownFailures(known) : '',
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The verdict for a job summary or a comment. Findings are left out from the end until it fits the limit. */
export function markdownReport(report: Report, findings: readonly Finding[]): string {
  const next = nextStep(report);
  const foot = next ? `\n${next.why} \`${next.command}\`\n` : '';
  let text = `${headOf(report)}\n`;
  let room = MARKDOWN_LIMIT - Buffer.byteLength(text + foot) - 500;
  for (const [index, finding] of findings.entries()) {
    const title = finding.red ? messages.markdownRedHeading() : messages.markdownOtherHeading();
    const heading = findings[index - 1]?.red === finding.red ? '' : `\n### ${title}\n\n`;
    const item = heading + itemOf(finding, index < WITH_EVIDENCE);
    if ((room -= Buffer.byteLength(item)) < 0) {
      return `${text}\n${messages.markdownMore({ count: findings.length - index })}\n${foot}`;
    }
    text += item;
  }
  return text + foot;
}
