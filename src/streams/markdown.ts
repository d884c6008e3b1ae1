import { fileField } from './file-field.js';
import { markdownReport } from './markdown-report.js';
import { defineStream } from './stream.js';

/** GitHub's job summary as a file, for a comment on a pull request. */
export default defineStream({
  fields: fileField('qmexpect.md'),
  open({ file }, host) {
    const sink = host.open(file);
    return { amendable: true, end: (report) => sink.write(markdownReport(report)) };
  },
});
