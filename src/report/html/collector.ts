import { basename } from 'node:path';
import { conditionsHold, type Facts, factsOf } from '../../expectations/conditions.js';
import { type Entry, utcDay } from '../../expectations/entry.js';
import { formatConditions, formatEntry } from '../../expectations/format.js';
import type { Later } from '../../project/merged-runs.js';
import { coversRoot } from '../../result/coverage.js';
import { Result } from '../../result/result.js';
import type { RunHeader } from '../../result/run.js';
import { isKnownFailure, type Judged, regressionKind } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { summaryLines } from '../../verdict/since-base.js';
import { type Finding, findingOf, findingsIn } from '../findings.js';
import { nextSteps } from '../next-step.js';
import { noticeTexts } from '../notices.js';
import type { Stream } from '../stream.js';
import type { History } from './history.js';
import type { NotProven, PageData, PageEntry, Row, Status } from './model.js';

function statusOf({ verdict, judged }: Finding): Status {
  if (verdict === 'regression') return regressionKind(judged!) === 'broke' ? verdict : 'listed';
  if (verdict !== 'expected') return verdict;
  if (isKnownFailure(judged!)) return 'known';
  return judged!.verdict === 'expected' && judged!.result.outcome === 'PASS' ? 'passed' : 'skipped';
}

/** Gathers a run into what the page shows. */
export class PageCollector implements Stream {
  readonly #settled: Row[] = [];
  /** Only the report says which of these are news: a test that a filter left out is not. */
  readonly #undecided = new Set<Judged>();
  readonly #indexes = new Map<Entry, number>();
  #header: RunHeader = { annotations: {} };
  #relisted = 0;

  start(header: RunHeader): void {
    this.#header = header;
  }

  result(judged: Judged): void {
    const { result, expectation } = judged;
    const isSkipped = expectation.outcomes.includes('SKIP');
    if (result.outcome === 'UNTESTED' ? result.has(Result.HELD_BACK) && !isSkipped : isSkipped) this.#relisted++;
    if (judged.verdict === 'expected') this.#settled.push(this.#row(findingOf(judged)));
    else this.#undecided.add(judged);
  }

  #index(entries: readonly Entry[]): number[] | undefined {
    const indexes = this.#indexes;
    if (entries.length === 0) return undefined;
    return entries.map((entry) => indexes.get(entry) ?? indexes.set(entry, indexes.size).size - 1);
  }

  #row(finding: Finding): Row {
    const { id, fullLabel, judged, entries, notes } = finding;
    return {
      id,
      status: statusOf(finding),
      label: fullLabel,
      annotations: judged?.result.annotations ?? {},
      entries: this.#index(entries),
      others: this.#index(judged?.expectation.named.filter((entry) => !entries.includes(entry)) ?? []),
      notes: finding.verdict === 'expected' ? undefined : notes,
    };
  }

  #news(report: Report): Row[] {
    const { news, of } = findingsIn(report);
    // In the order in which they ran. A pass that the run only implies has not arrived as a result.
    const results = Array.from(new Set([...this.#undecided, ...report.unexpected]), of);
    return [...results, ...news.filter(({ judged }) => !judged)].map((finding) => this.#row(finding));
  }

  #shortfall({ runs, statistics }: Report, later: Later | undefined): NotProven | undefined {
    const relisted = this.#relisted;
    if (later) return { passed: later.passed, notRun: Math.max(0, statistics.total - later.ran), relisted };
    const isWhole = runs.every(coversRoot);
    return isWhole && relisted === 0 ? undefined : { passed: statistics.outcomes.PASS, notRun: 0, relisted };
  }

  /** `historyOf` is given the entries of every list. `later` tells of a run of some tests that lies over the report's. */
  finish(report: Report, root: string, historyOf: (entries: readonly Entry[]) => History, later?: Later): PageData {
    const news = this.#news(report);
    const keyOf = ({ file, line, id }: Entry): string => `${line} ${file} ${id}`;
    const needed = new Set([...this.#indexes.keys()].map(keyOf));
    const listed = report.everyEntry?.();
    const entries = [...this.#indexes.keys(), ...(listed ?? []).filter((entry) => !needed.has(keyOf(entry)))];
    const history = listed && historyOf(listed);
    const places = report.runs.map(({ header }) => factsOf(header.annotations));
    const holdsIn = ({ conditions }: Entry, facts: Facts): boolean =>
      conditionsHold(
        conditions.filter(({ name }) => facts.has(name)),
        { facts, project: '', target: undefined, today: '' },
      );
    const describe = (entry: Entry): PageEntry => ({
      id: entry.id,
      file: entry.file,
      line: entry.line,
      text: formatEntry(entry),
      outcomes: entry.outcomes,
      conditions: formatConditions(entry.conditions),
      until: entry.until,
      reason: entry.reason,
      since: history?.since(entry),
      elsewhere: places.length > 0 && !places.some((facts) => holdsIn(entry, facts)),
    });
    return {
      project: basename(root),
      today: utcDay(),
      annotations: { ...this.#header.annotations, ...report.runs.at(-1)?.end.annotations },
      reasons: report.reasons,
      notices: [...(report.listSummary ? [summaryLines(report.listSummary, 0)[0]!.title] : []), ...noticeTexts(report)],
      shortfall: this.#shortfall(report, later),
      filtered: report.runs.length > 0 && report.runs.every(({ end }) => end.filtered),
      next: nextSteps(report)[0],
      rows: [...news, ...this.#settled],
      entries: entries.map(describe),
      burnDown: history?.burnDown ?? [],
      noHistory: history?.noHistory,
    };
  }
}
