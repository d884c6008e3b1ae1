import { footerLine, headerLine, resultLine } from '../formats/jsonl.js';
import { messages } from '../messages/catalogue.js';
import { inputFile } from '../project/root.js';
import type { RunHeader } from '../result/run.js';
import { markContested } from '../project/last-run.js';
import type { Sink, Stream } from './stream.js';
import type { Judged } from '../verdict/judge.js';
import { mergedEnd } from '../verdict/join-ends.js';
import type { Report } from '../verdict/report.js';
import { FileSink } from './sinks.js';

/** Writes a results file. */
export class ResultsStream implements Stream {
  readonly amendable = true;
  readonly #sink: Sink;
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
    this.#sink.write(footerLine(mergedEnd(report)));
    if (!(this.#sink instanceof FileSink) || !this.#sink.replaced) return;
    this.warning = messages.resultsReplaced({ file: inputFile(this.#sink.path).name });
    markContested(this.#sink.path);
  }

  /** Ends the file of a run that will have no report. */
  cutShort(problems: readonly string[]): void {
    this.#sink.write(footerLine({ complete: false, problems, loaded: [] }));
  }

  close(): void {
    if (this.#sink instanceof FileSink) this.#sink.close();
  }
}
