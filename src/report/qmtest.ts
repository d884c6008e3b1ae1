import { fromHeader, REASON } from '../formats/qmtest/annotations.js';
import { type Annotations, Result } from '../result/result.js';
import { escapeAttribute } from '../result/xml.js';
import { mergedEnd } from '../verdict/join-ends.js';
import type { Report } from '../verdict/report.js';
import { reasonCase } from './cases.js';
import { noticeTexts } from './notices.js';
import { defineStream, fileField } from './stream.js';

function annotationsXml(annotations: Annotations): string {
  return Object.entries(annotations)
    .map(([key, value]) => ` <annotation key="${escapeAttribute(key)}">${escapeAttribute(value)}</annotation>\n`)
    .join('');
}

/** The reasons for red that no failed result shows, each as a result. */
function reasonResults({ reasons, verdicts }: Report): Result[] {
  return reasons
    .filter(({ kind }) => kind !== 'verdict' || verdicts.regression === 0)
    .map(reasonCase)
    .map(({ id, mark = '', message }) => new Result('test', id).setOutcome('ERROR', message, { [REASON]: mark }));
}

/** QMTest's XML results, with the true outcomes. Its reader wants the declaration at the very start. */
export default defineStream({
  fields: fileField('results.qmr'),
  open({ file }, host) {
    const sink = host.open(file);
    return {
      amendable: true,
      start(header) {
        sink.write(`<?xml version="1.0" encoding="UTF-8"?>\n<results>\n${annotationsXml(fromHeader(header))}`);
      },
      result: ({ result }) => sink.write(result.toXML()),
      end(report) {
        for (const result of reasonResults(report)) sink.write(result.toXML());
        const notices = noticeTexts(report).join('\n');
        const annotations = { ...(notices && { 'qmexpect.notices': notices }), ...mergedEnd(report).annotations };
        sink.write(`${annotationsXml(annotations)}</results>\n`);
      },
    };
  },
});
