import { filenameField } from './filename.js';
import { findingsOf } from './findings.js';
import { markdownReport } from './markdown-report.js';
import { defineStream } from './stream.js';

/** GitHub's job summary as a file, for a comment on a pull request. */
export default defineStream({
  fields: filenameField('qmexpect.md'),
  open({ filename }, host) {
    const sink = host.open(filename);
    return { end: (report) => sink.write(markdownReport(report, findingsOf(report, host.root))) };
  },
});
