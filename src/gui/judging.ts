import { statSync } from 'node:fs';
import { join } from 'node:path';
import { mountsAbove } from '../database/mounts.js';
import type { Expectations } from '../expectations/expectations.js';
import { Outputs } from '../output/outputs.js';
import { judgeRuns } from '../output/run.js';
import type { Options } from '../project/options.js';
import { fileOf, splitProject } from '../result/id.js';
import { mergeHeaders } from '../result/merge.js';
import { EXPECTATIONS_FILE, loadExpectations, namedBaseline, namedOutcomes } from '../store/load-expectations.js';
import { outerFiles } from '../store/workspace.js';
import { PageCollector } from '../streams/html/collector.js';
import { git, type History, readHistory } from '../streams/html/history.js';
import type { PageData } from '../streams/html/model.js';
import { type Picture, runsOf } from './picture.js';

/** What a picture is judged by. */
export interface Judging {
  /** The named file, or '' for the default ones. */
  readonly outcomes: string;
  readonly expectations: Expectations;
  readonly failOn: readonly string[];
}

/** Changes whenever one of the files does, or comes or goes. */
export function stampOf(paths: readonly string[]): string {
  const stamp = (path: string): unknown => {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats && [path, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs];
    } catch {
      return undefined;
    }
  };
  return JSON.stringify(paths.map(stamp).filter(Boolean));
}

/** Judges pictures of one project, and remembers what git said for as long as that holds. */
export class PictureJudge {
  readonly #root: string;
  readonly #options: Options;
  #history: { key: string; value: History } | undefined;

  constructor(root: string, options: Options) {
    this.#root = root;
    this.#options = options;
  }

  #outcomes({ parts }: Picture): string {
    return namedOutcomes(this.#root, this.#options.outcomes, parts);
  }

  #baseline({ parts }: Picture): string {
    return namedBaseline(this.#root, this.#options.baseline, parts);
  }

  /** Every place where a file of expectations would have a say in the picture. */
  watchedFor(picture: Picture): string[] {
    const files = new Set(picture.parts.flatMap(({ results }) => results.map(({ id }) => fileOf(id))));
    const mounts = new Set(['', ...[...files].flatMap((file) => mountsAbove(splitProject(file)[1]))]);
    const defaults = [...mounts].map((mount) => join(this.#root, mount, EXPECTATIONS_FILE));
    const outer = outerFiles(this.#root, EXPECTATIONS_FILE).map(({ path }) => path);
    return [this.#outcomes(picture), this.#baseline(picture), ...defaults, ...outer].filter(Boolean);
  }

  async #historyOf(files: string[]): Promise<History> {
    const key = stampOf(files) + (await git(this.#root, ['rev-parse', 'HEAD']));
    if (this.#history?.key !== key) this.#history = { key, value: await readHistory(this.#root, files) };
    return this.#history.value;
  }

  async judge(picture: Picture): Promise<{ judging: Judging; data: PageData | undefined }> {
    const root = this.#root;
    const outcomes = this.#outcomes(picture);
    const expectations = await loadExpectations(root, outcomes, this.#baseline(picture));
    const recorded = mergeHeaders(picture.parts.map(({ header }) => header)).failOn ?? [];
    const judging = {
      outcomes,
      expectations,
      failOn: this.#options.failOn.length > 0 ? this.#options.failOn : recorded,
    };
    if (picture.parts.length === 0) return { judging, data: undefined };

    const collector = new PageCollector();
    const outputs = new Outputs(root);
    outputs.add('gui', collector);
    const report = await judgeRuns(runsOf(picture), { ...judging, root, outputs });
    // A file whose last entry is gone still has a burn-down to show.
    const main = report.against === 'entries' ? [outcomes || join(root, EXPECTATIONS_FILE)] : [];
    const historyOf = (files: string[]): Promise<History> => this.#historyOf(files.length > 0 ? files : main);
    return { judging, data: await collector.finish(report, root, historyOf) };
  }
}
