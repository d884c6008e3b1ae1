import { resolve } from 'node:path';
import { embedImages } from './html/attachments.js';
import { PageCollector } from './html/collector.js';
import { standaloneDocument } from './html/document.js';
import { readHistory } from './html/history.js';
import { defineStream, fileField } from './stream.js';

/** The triage page, read-only, as one file. */
export default defineStream({
  fields: fileField('qmexpect-report.html'),

  open({ file }, { root, open }) {
    const sink = open(file);
    const collector = new PageCollector();
    return {
      start: (header) => collector.start(header),
      result: (judged) => collector.result(judged),
      amendable: true,
      end(report) {
        const named = report.runs[0]?.header.outcomes;
        const data = collector.finish(report, root, (entries) =>
          readHistory(root, entries, named && resolve(root, named)),
        );
        sink.write(standaloneDocument({ ...data, images: embedImages(root, data.rows) }));
      },
    };
  },
});
