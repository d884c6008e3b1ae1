import { messages } from '../../messages/catalogue.js';
import { counted } from '../../messages/template.js';
import type { Format } from '../../project/option-fields.js';
import { isKnownFailure, type Judged, urgencyOf } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { FEW_KNOWN } from '../../verdict/tally.js';
import { findingOf } from '../findings.js';
import { areMany, FEW, groupsOf } from '../groups.js';
import type { Sink, Stream } from '../stream.js';
import { coloursFor } from '../terminal.js';
import { checkLines } from './check.js';
import { closingLines, ROOM, shortFigures, statisticsSection } from './closing.js';
import { groupedSection } from './grouped.js';
import { heading, itemLines, type ItemStyle, knownSection, problemSections } from './sections.js';

const CLEAR_LINE = '\r\u001b[2K';
const INTERVAL_MS = 80;

/** One line on a terminal that counts the results so far. */
export class Progress {
  readonly #sink: Sink;
  readonly #counts = { count: 0, known: 0, unexpected: 0 };
  #drawnAt = 0;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  add(judged: Judged): void {
    this.#counts.count++;
    if (isKnownFailure(judged)) this.#counts.known++;
    else if (judged.verdict === 'regression') this.#counts.unexpected++;
    if (Date.now() - this.#drawnAt < INTERVAL_MS) return;
    this.#drawnAt = Date.now();
    const { count, known, unexpected } = this.#counts;
    const line = counted(
      [count, messages.progressDone],
      [known, messages.progressKnown],
      [unexpected, messages.progressUnexpected],
    );
    // The cursor goes back to the start, so that whatever else is printed replaces the line.
    this.#sink.write(`${CLEAR_LINE}  ${line}\r`);
  }

  clear(): void {
    if (this.#drawnAt) this.#sink.write(CLEAR_LINE);
    this.#drawnAt = 0;
  }
}

/** Where the results come from: a run that only we report, one that the runner reports too, or a file. */
export type ReportSetting = 'alone' | 'runnerPrintsReport' | 'stored';

/** The most lines of a report that is grouped by cause. */
const SCREEN = 60;

/** QMTest's text report. */
export class TextStream implements Stream {
  readonly #sink: Sink;
  readonly #format: Exclude<Format, 'auto'>;
  readonly #style: ItemStyle;
  readonly #progress: Progress | undefined;
  /** Which results are listed as they arrive. Only a format that was asked for by name lists them all. */
  readonly #listed: 'all' | 'regressions' | 'none';
  /** Where results come all at once, their list waits until it is known that few of them are unexpected. */
  readonly #held: string[] | undefined;
  #listedLines = 0;
  #unexpected = 0;

  constructor(sink: Sink, format: Format, setting: ReportSetting, root: string) {
    const watched = sink.terminal && setting === 'alone' && format !== 'none';
    this.#sink = sink;
    this.#format = format === 'auto' ? (sink.terminal ? 'brief' : 'batch') : format;
    this.#style = {
      colours: coloursFor(sink.terminal),
      root,
      tracebackShown: setting === 'runnerPrintsReport',
    };
    this.#progress = watched ? new Progress(sink) : undefined;
    this.#listed =
      format === 'full' || format === 'brief' ? 'all' : watched && format === 'auto' ? 'regressions' : 'none';
    this.#held = format === 'brief' && setting === 'stored' ? [] : undefined;
  }

  #print(lines: readonly string[]): void {
    this.#progress?.clear();
    this.#sink.write(`${lines.join('\n')}\n`);
  }

  #list(judged: Judged): void {
    const full = this.#format === 'full';
    // A test that a filter left out is `untested` until the run has ended.
    if (judged.verdict !== 'expected' && judged.result.outcome !== 'UNTESTED') this.#unexpected++;
    if (this.#listed === 'regressions' && urgencyOf(judged) > 0) return;
    if (!full && !this.#held && this.#unexpected > FEW) return;
    const before = this.#listedLines > 0 ? (full ? [''] : []) : heading(messages.headingResults(), this.#style.colours);
    const lines = [
      ...before,
      ...itemLines({ ...findingOf(judged), notes: [], entries: [] }, full ? 'all' : 'cause', {
        ...this.#style,
        wholeDiff: true,
      }),
    ];
    this.#listedLines += lines.length;
    if (this.#held) this.#held.push(...lines);
    else this.#print(lines);
  }

  result(judged: Judged): void {
    if (this.#listed !== 'none') this.#list(judged);
    this.#progress?.add(judged);
  }

  end(report: Report): void {
    const format = this.#format;
    if (format === 'none') return;
    const style = this.#style;
    if (report.comparison) return this.#print(checkLines(report, report.comparison, format === 'full', style));
    const statistics = statisticsSection(report, style.colours);
    // Whoever names a few listed tests is working on them.
    const named = report.runs.some(({ end }) => end.filtered) && report.known.count <= FEW_KNOWN;
    const known =
      named && format !== 'full' && format !== 'stats' ? knownSection(report.knownFailures.map(findingOf), style) : [];
    if (format !== 'full' && format !== 'stats' && areMany(report)) {
      const end = [...statistics, ...closingLines(report, style.colours, ROOM.many)];
      const room = SCREEN - end.length - (this.#listed === 'regressions' ? this.#listedLines : 0);
      return this.#print([...known, ...groupedSection(report, groupsOf(report), style, room), ...end]);
    }
    const isQuiet = report.reasons.length + report.unexpected.length + report.stale.length === 0;
    if (isQuiet && format !== 'full' && format !== 'stats') {
      const closing = closingLines(report, style.colours, ROOM.green, shortFigures(report));
      return this.#print([...(this.#held ?? []), ...known, ...closing]);
    }
    const problems = format === 'stats' ? [] : problemSections(report, format === 'batch' ? 'all' : 'diff', style);
    const sections =
      format === 'batch' ? [...statistics, ...problems, ...known] : [...problems, ...known, ...statistics];
    const room = format === 'full' ? ROOM.full : ROOM.few;
    this.#print([...(this.#held ?? []), ...sections, ...closingLines(report, style.colours, room)]);
  }
}
