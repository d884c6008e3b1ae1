import { footerLine, headerLine, resultLine } from '../formats/jsonl.js';
import { messages } from '../messages/catalogue.js';
import { inputFile } from '../project/root.js';
import type { RunEnd, RunHeader } from '../result/run.js';
import { markContested } from '../store/last-run.js';
import type { Sink, Stream } from '../streams/stream.js';
import type { Judged } from '../verdict/judge.js';
import { mergedEnd } from '../verdict/merged-end.js';
import type { Report } from '../verdict/report.js';
import { FileSink } from './sinks.js';

/** Writes a results file. */
export class ResultsStream implements Stream {
  readonly #sink: Sink;
  #footer: { offset: number; end: RunEnd } | undefined;
  /** Set at the end, if another run has taken the file's name meanwhile. */
  warning: string | undefined;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  start(header: RunHeader): void {
    this.#sink.write(headerLine(header));
    if (this.#sink instanceof FileSink) this.#sink.flush();
  }

  result({ result }: Judged): void {
    this.#sink.write(resultLine(result));
  }

  end(report: Report): void {
    const end = mergedEnd(report);
    if (!(this.#sink instanceof FileSink)) return this.#sink.write(footerLine(end));
    this.#footer = { offset: this.#sink.flush(), end };
    this.#sink.write(footerLine(end));
    this.#sink.flush();
    if (!this.#sink.replaced) return;
    this.warning = messages.resultsReplaced({ file: inputFile(this.#sink.path).name });
    markContested(this.#sink.path);
  }

  /** Records a reason for red that came to light after the run's end, such as a coverage threshold. */
  addProblem(problem: string): void {
    if (!this.#footer || !(this.#sink instanceof FileSink)) return;
    const { offset, end } = this.#footer;
    this.#sink.rewrite(offset, footerLine({ ...end, problems: [...end.problems, problem] }));
  }

  close(): void {
    if (this.#sink instanceof FileSink) this.#sink.close();
  }
}
