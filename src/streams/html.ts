import { PathField } from '../fields/scalars.js';
import { help } from '../messages/catalogue.js';
import { embedImages } from './html/attachments.js';
import { PageCollector } from './html/collector.js';
import { standaloneDocument } from './html/document.js';
import { readHistory } from './html/history.js';
import { defineStream } from './stream.js';

/** The triage page, read-only, as one file. */
export default defineStream({
  fields: { file: new PathField({ description: help.optionHtmlFile, default: 'qmexpect-report.html' }) },

  open({ file }, { root, open }) {
    const sink = open(file);
    const collector = new PageCollector();
    return {
      start: (header) => collector.start(header),
      result: (judged) => collector.result(judged),
      async end(report) {
        const data = await collector.finish(report, root, (files) => readHistory(root, files));
        sink.write(standaloneDocument({ ...data, images: embedImages(root, data.rows) }));
      },
    };
  },
});
