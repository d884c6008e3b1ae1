import { posix } from 'node:path';
import { groupBy } from '../result/group.js';
import { fileOf, SEPARATOR } from '../result/id.js';
import { ROOT } from '../result/run.js';
import { escapeAttribute, escapeXml } from '../result/xml.js';
import { type Case, caseStream, durationOf } from './cases.js';
import { locationOf } from './findings.js';
import { noticeTexts } from './notices.js';
import { defineStream, fileField } from './stream.js';

/** For ids of one part, such as QMTest's. */
const DEFAULT_SUITE = 'tests';

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeAttribute(String(value))}"`))
    .join('');
}

function tagOf({ status, judged }: Case): 'error' | 'failure' | 'skipped' | undefined {
  if (status !== 'failed') return status === 'skipped' ? 'skipped' : undefined;
  return judged?.result.outcome === 'ERROR' ? 'error' : 'failure';
}

function totals(name: string, cases: readonly Case[]): string {
  const count = (tag: string): number => cases.filter((item) => tagOf(item) === tag).length;
  const time = cases.reduce((sum, item) => sum + durationOf(item), 0) / 1000;
  return attributes({
    name,
    tests: cases.length,
    failures: count('failure'),
    errors: count('error'),
    skipped: count('skipped'),
    time,
  });
}

function childOf(item: Case): string {
  const { label, mark = label, message, evidence } = item;
  const tag = tagOf(item);
  // GitLab shows an element's content, and none of its attributes.
  const content = escapeXml([message, evidence].filter(Boolean).join('\n\n'));
  if (!tag) return message && `<system-out>${content}</system-out>`;
  return `<${tag}${attributes({ message, type: tag === 'skipped' ? undefined : mark })}>${content}</${tag}>`;
}

/** `folder` is that of the ids, from the top of the repository, from where GitLab takes a file's path. */
function caseXml(item: Case, suite: string, folder: string): string {
  const name = item.id.includes(SEPARATOR) ? item.id.slice(suite.length + SEPARATOR.length) : item.id;
  const path = locationOf(item.judged?.result)?.path;
  const file = path && !posix.isAbsolute(path) ? posix.join(folder, path) : path;
  const opening = `    <testcase${attributes({ classname: suite, name, file, time: durationOf(item) / 1000 })}`;
  const child = childOf(item);
  return child ? `${opening}>\n      ${child}\n    </testcase>\n` : `${opening}/>\n`;
}

/** JUnit XML with the verdicts: a known failure is skipped, and only what is red has failed. */
export default defineStream({
  fields: fileField('junit.xml'),
  open({ file }, host) {
    const sink = host.open(file);
    return caseStream((cases, header, report) => {
      sink.write(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${totals('qmexpect', cases)}>\n`);
      for (const [suite, members] of groupBy(cases, ({ id }) =>
        id.includes(SEPARATOR) ? fileOf(id) : DEFAULT_SUITE,
      )) {
        sink.write(`  <testsuite${totals(suite, members)}>\n`);
        for (const item of members) sink.write(caseXml(item, suite, header.annotations[ROOT] ?? '.'));
        sink.write('  </testsuite>\n');
      }
      const notices = escapeXml(noticeTexts(report).join('\n'));
      if (notices) {
        sink.write(
          `  <testsuite${totals('qmexpect notices', [])}>\n    <system-out>${notices}</system-out>\n  </testsuite>\n`,
        );
      }
      sink.write('</testsuites>\n');
    });
  },
});
