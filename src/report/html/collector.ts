import { basename } from 'node:path';
import { conditionsHold, type Facts, factsOf } from '../../expectations/conditions.js';
import { type Entry, utcDay } from '../../expectations/entry.js';
import { formatConditions, formatEntry } from '../../expectations/format.js';
import { ownersOf } from '../../expectations/owners.js';
import { machineHere } from '../../project/origin.js';
import { coversRoot, coversScript } from '../../result/coverage.js';
import { Result } from '../../result/result.js';
import type { RunHeader } from '../../result/run.js';
import { isKnownFailure, type Judged, regressionKind } from '../../verdict/judge.js';
import type { Report } from '../../verdict/report.js';
import { summaryLines } from '../../verdict/since-base.js';
import { type Section, sectionsOf } from '../check-findings.js';
import { type Finding, findingsIn } from '../findings.js';
import { nextSteps } from '../next-step.js';
import { noticeTexts } from '../notices.js';
import type { Stream } from '../stream.js';
import type { History } from './history.js';
import { type NotProven, type PageData, type PageEntry, type Row, type Status, UNEXPECTED } from './model.js';

function statusOf({ verdict, judged }: Finding): Status {
  if (verdict === 'regression') return regressionKind(judged!) === 'broke' ? verdict : 'listed';
  if (verdict !== 'expected') return verdict;
  if (isKnownFailure(judged!)) return 'known';
  return judged!.verdict === 'expected' && judged!.result.outcome === 'PASS' ? 'passed' : 'skipped';
}

/** `usual` is the status that the test would have outside a check, if it is unexpected there too. */
function statusInCheck({ red, verdict }: Finding, usual: Status | undefined): Status {
  if (red) return usual ?? 'regression';
  return usual === 'fixed' || verdict === 'fixed' ? 'fixed' : 'changed';
}

/** Gathers a run into what the page shows. */
export class PageCollector implements Stream {
  readonly #settled: Judged[] = [];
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
    if (judged.verdict === 'expected') this.#settled.push(judged);
    else this.#undecided.add(judged);
  }

  #index(entries: readonly Entry[]): number[] | undefined {
    const indexes = this.#indexes;
    if (entries.length === 0) return undefined;
    return entries.map((entry) => indexes.get(entry) ?? indexes.set(entry, indexes.size).size - 1);
  }

  #row(finding: Finding): Row {
    const { id, fullLabel, judged, entries, notes, owners } = finding;
    return {
      id,
      status: statusOf(finding),
      label: fullLabel,
      annotations: judged?.result.annotations ?? {},
      entries: this.#index(entries),
      others: this.#index(judged?.expectation.named.filter((entry) => !entries.includes(entry)) ?? []),
      notes: finding.verdict === 'expected' ? undefined : notes,
      owners: owners.length > 0 ? owners : undefined,
    };
  }

  #rows(report: Report): Row[] {
    const { news, of } = findingsIn(report);
    // In the order in which they ran. A pass that the run only implies has not arrived as a result.
    const results = Array.from(new Set([...this.#undecided, ...report.unexpected]), of);
    const findings = [...results, ...news.filter(({ judged }) => !judged), ...this.#settled.map(of)];
    const rows = findings.map((finding) => this.#row(finding));
    return report.comparison ? this.#inSections(sectionsOf(report, report.comparison), rows) : rows;
  }

  /** The rows of a check. A test that is in one of its sections is shown there, and nowhere else. */
  #inSections(sections: readonly Section[], rows: readonly Row[]): Row[] {
    const byId = new Map(rows.map((row) => [row.id, row]));
    const placed = sections.flatMap(({ title, count, findings }) =>
      findings(count).map((finding): Row => {
        const { id, cause, fullLabel, notes } = finding;
        const usual = byId.get(id) ?? this.#row({ ...finding, verdict: 'stale' });
        const isNews = byId.has(id) && (UNEXPECTED as readonly Status[]).includes(usual.status);
        const status = statusInCheck(finding, isNews ? usual.status : undefined);
        const annotations = { ...usual.annotations, [Result.CAUSE]: cause };
        return { ...usual, status, label: fullLabel, annotations, notes, section: title, isOfCheck: !isNews };
      }),
    );
    const ids = new Set(placed.map(({ id }) => id));
    return [...placed, ...rows.filter(({ id }) => !ids.has(id))];
  }

  #shortfall(report: Report, last: Report): NotProven | undefined {
    const relisted = this.#relisted;
    const isAll = last.runs.every(coversRoot) || (last === report && last.runs.every(coversScript));
    if (relisted === 0 && isAll) return undefined;
    const { total, outcomes } = last.statistics;
    const notRun = last === report ? 0 : Math.max(0, report.statistics.total - total + outcomes.UNTESTED);
    return { passed: outcomes.PASS, notRun, relisted };
  }

  /** `historyOf` is given the entries of every list. `last` is of the last run, where the report also has earlier results. */
  finish(report: Report, root: string, historyOf: (entries: readonly Entry[]) => History, last = report): PageData {
    const rows = this.#rows(report);
    const keyOf = ({ file, line, id }: Entry): string => `${line} ${file} ${id}`;
    const needed = new Set([...this.#indexes.keys()].map(keyOf));
    const listed = report.everyEntry?.();
    const entries = [...this.#indexes.keys(), ...(listed ?? []).filter((entry) => !needed.has(keyOf(entry)))];
    const history = listed && historyOf(listed);
    const machines = report.runs.length > 0 ? report.runs.map(({ header }) => header.annotations) : [machineHere()];
    const places = machines.map((annotations) => factsOf(annotations));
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
      elsewhere: !places.some((facts) => holdsIn(entry, facts)),
      owners: ownersOf(entry.id, [entry], report.codeOwners),
    });
    return {
      project: basename(root),
      today: utcDay(),
      annotations: { ...this.#header.annotations, ...report.runs.at(-1)?.end.annotations },
      reasons: report.reasons,
      notices: [
        ...(report.listSummary && !report.comparison ? [summaryLines(report.listSummary, 0)[0]!.title] : []),
        ...noticeTexts(report),
      ],
      shortfall: this.#shortfall(report, last),
      filtered: report.runs.length > 0 && report.runs.every(({ end }) => end.filtered),
      next: nextSteps(report)[0],
      rows,
      entries: entries.map(describe),
      burnDown: history?.burnDown ?? [],
      noHistory: history?.noHistory,
    };
  }
}
