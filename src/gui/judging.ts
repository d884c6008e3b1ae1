import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Entry } from '../expectations/entry.js';
import { commitOf, gitIfAny } from '../project/git.js';
import { EXPECTATIONS_FILE } from '../project/lists.js';
import type { AllOptions } from '../project/options.js';
import { openRules, type Rules } from '../project/rules.js';
import { optionsFor } from '../project/stored-runs.js';
import { outerFiles } from '../project/workspace.js';
import { PageCollector } from '../report/html/collector.js';
import { type History, readHistory } from '../report/html/history.js';
import type { PageData } from '../report/html/model.js';
import { Outputs } from '../report/outputs.js';
import { judgeRuns } from '../report/run.js';
import { fileOf, splitProject } from '../result/id.js';
import { mountsAbove } from '../result/mounts.js';
import { mergeHeaders } from '../result/run.js';
import { type MergedRuns, runsOf } from '../project/merged-runs.js';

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

/** Judges runs of one project, and remembers what git said for as long as that holds. */
export class PageJudge {
  readonly #root: string;
  readonly #flags: Partial<AllOptions>;
  readonly #watched = new WeakMap<MergedRuns, string[]>();
  /** The lists that were last found, and the file that git writes with each commit. */
  #known: string[] = [];
  readonly #commits: string[];
  #history: { key: string; value: History } | undefined;

  constructor(root: string, flags: Partial<AllOptions>) {
    this.#root = root;
    this.#flags = flags;
    const log = gitIfAny(root, ['rev-parse', '--git-path', 'logs/HEAD']);
    this.#commits = [resolve(root, log ?? '.git/logs/HEAD')];
  }

  /** The files on which the page's data depends, beside the runs. */
  watchedFor(merged: MergedRuns): string[] {
    if (!this.#watched.has(merged)) this.#watched.set(merged, this.#placesFor(merged));
    return [...new Set([...this.#watched.get(merged)!, ...this.#known]), ...this.#commits];
  }

  /** Every place where a file of expectations, or of options, would have a say in these runs. */
  #placesFor(merged: MergedRuns): string[] {
    const files = new Set(merged.parts.flatMap(({ results }) => results.map(({ id }) => fileOf(id))));
    const mounts = new Set(['', ...[...files].flatMap((file) => mountsAbove(splitProject(file)[1]))]);
    const defaults = [...mounts].map((mount) => join(this.#root, mount, EXPECTATIONS_FILE));
    const { outcomes, baseline } = optionsFor(this.#root, merged.parts, this.#flags);
    const outer = outerFiles(this.#root, EXPECTATIONS_FILE);
    return [outcomes, baseline, join(this.#root, 'package.json'), ...defaults, ...outer].filter(Boolean);
  }

  #historyOf(entries: readonly Entry[]): History {
    this.#known = [...new Set(entries.map(({ file }) => file))].map((file) => resolve(file));
    const key = stampOf(this.#known) + commitOf(this.#root, 'HEAD');
    if (this.#history?.key !== key) this.#history = { key, value: readHistory(this.#root, entries) };
    return this.#history.value;
  }

  async judge(merged: MergedRuns): Promise<{ rules: Rules; data: PageData }> {
    const root = this.#root;
    const { check } = mergeHeaders(merged.parts.map(({ header }) => header));
    const rules = await openRules(root, optionsFor(root, merged.parts, this.#flags), { check });

    const collector = new PageCollector();
    const outputs = new Outputs(root);
    outputs.add('gui', collector);
    const report = await judgeRuns(runsOf(merged), { ...rules, outputs });
    return { rules, data: collector.finish(report, root, (entries) => this.#historyOf(entries), merged.later) };
  }
}
