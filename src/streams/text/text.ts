import { messages } from '../../messages/catalogue.js';
import type { Judged } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import type { Sink, Stream } from '../stream.js';
import { coloursFor } from '../terminal.js';
import { itemLines, type ItemStyle } from './item.js';
import { Progress } from './progress.js';
import { closingLines, heading, problemSections, statisticsSection } from './sections.js';

export const FORMATS = ['auto', 'full', 'brief', 'batch', 'stats', 'none'] as const;
export type Format = (typeof FORMATS)[number];

/** Where the results come from: a run that only we report, one that the runner reports too, or a file. */
export type Setting = 'alone' | 'beside' | 'stored';

/** QMTest's text report. */
export class TextStream implements Stream {
  readonly #sink: Sink;
  readonly #format: Exclude<Format, 'auto'>;
  readonly #style: ItemStyle;
  readonly #progress: Progress | undefined;
  /** Which results are listed as they arrive. Only a format that was asked for by name lists them all. */
  readonly #listed: 'all' | 'regressions' | 'none';
  #headed = false;

  constructor(sink: Sink, format: Format, setting: Setting, root: string) {
    const watched = sink.terminal && setting === 'alone' && format !== 'none';
    this.#sink = sink;
    this.#format = format === 'auto' ? (sink.terminal ? 'brief' : 'batch') : format;
    this.#style = {
      colours: coloursFor(sink.terminal),
      root,
      tracebackShown: setting === 'beside',
      plainOutcomes: false,
    };
    this.#progress = watched ? new Progress(sink) : undefined;
    this.#listed =
      format === 'full' || format === 'brief' ? 'all' : watched && format === 'auto' ? 'regressions' : 'none';
  }

  #print(lines: readonly string[]): void {
    this.#progress?.clear();
    this.#sink.write(`${lines.join('\n')}\n`);
  }

  result(judged: Judged): void {
    if (this.#listed === 'all' || (this.#listed === 'regressions' && judged.verdict === 'regression')) {
      const full = this.#format === 'full';
      const before = this.#headed ? (full ? [''] : []) : heading(messages.headingResults(), this.#style.colours);
      this.#headed = true;
      this.#print([...before, ...itemLines(judged, full ? 'all' : 'cause', this.#style, [], true)]);
    }
    this.#progress?.add(judged);
  }

  end(report: Report): void {
    const format = this.#format;
    if (format === 'none') return;
    const style = { ...this.#style, plainOutcomes: !report.against };
    const statistics = statisticsSection(report, style.colours);
    const problems = format === 'stats' ? [] : problemSections(report, format === 'batch' ? 'all' : 'diff', style);
    const sections = format === 'batch' ? [...statistics, ...problems] : [...problems, ...statistics];
    this.#print([...sections, ...closingLines(report, style.colours)]);
  }
}
