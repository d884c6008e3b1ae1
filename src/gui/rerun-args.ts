import type { AllOptions } from '../project/options.js';
import { fileOf, resourceOf, SEPARATOR } from '../result/id.js';
import { mergeHeaders } from '../result/merge.js';
import { givenAnnotations, PACKAGE, type RunHeader, SCRIPT } from '../result/run.js';
import { RUNNER_NAMES } from '../runners/registry.js';
import type { Judging } from './judging.js';
import type { MergedRuns } from './merged-runs.js';

/** Well inside the shortest limit on a command line, which is that of Windows. */
const COMMAND_LIMIT = 24_000;

function runnerOf({ annotations }: RunHeader): string | undefined {
  return RUNNER_NAMES.find((runner) => runner === annotations['qmexpect.runner']);
}

/** Another tool's results can be triaged, but no run of ours could take their place. */
export function canRerun({ parts }: MergedRuns): boolean {
  return (
    parts.every(({ results }) => results.length === 0) ||
    parts.some(({ header }) => runnerOf(header) ?? header.annotations[SCRIPT])
  );
}

/** What to ask `qmexpect run` for: the tests, or their files if that is too long, or else everything. */
export function labelsFor(ids: readonly string[]): string[] {
  const tests = ids.map((id) => (resourceOf(id) ? id.slice(0, id.lastIndexOf(SEPARATOR)) : id));
  // One that starts with a dash would pass for an option.
  const fits = (labels: string[]): boolean =>
    labels.join('" "').length < COMMAND_LIMIT && !labels.some((label) => label.startsWith('-'));
  return [tests, tests.map(fileOf)].map((labels) => [...new Set(labels)]).find(fits) ?? [];
}

/** The options that make a rerun comparable with the run in view. */
export function flagsFor(view: Judging & { merged: MergedRuns }, options: AllOptions): string[] {
  const { outcomes, baseline, failOn, strict, sinceBase, merged } = view;
  const headers = merged.parts.map(({ header }) => header);
  const runner = options.runner !== 'auto' ? options.runner : headers.map(runnerOf).findLast(Boolean);
  // Packages that ran by themselves can be run from the root only by its script.
  const scripts = headers.map(({ annotations }) => annotations[SCRIPT] ?? (annotations[PACKAGE] && 'test'));
  const script = options.script || scripts.findLast(Boolean);
  const annotations = givenAnnotations({ ...mergeHeaders(headers).annotations, ...options.annotations });
  return [
    ...(runner ? [`--runner=${runner}`] : []),
    ...(script ? [`--script=${script}`] : []),
    ...(baseline ? [`--baseline=${baseline}`] : []),
    ...(outcomes ? [`--outcomes=${outcomes}`] : []),
    ...(typeof options.messages === 'string' && options.messages ? [`--messages=${options.messages}`] : []),
    ...(strict ? ['--strict'] : []),
    ...(sinceBase ? [`--against=${sinceBase.revision}`] : []),
    ...failOn.map((verdict) => `--fail-on=${verdict}`),
    ...annotations.map(([name, value]) => `--annotate=${name}=${value}`),
  ];
}
