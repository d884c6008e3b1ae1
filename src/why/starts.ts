/** In a run of several runners, each failure is diagnosed with the runner that had it. */
import { join } from 'node:path';
import type { Job } from '../launch/job.js';
import { laterStart, readScripts } from '../launch/script/package-scripts.js';
import { stepHolding, stepsOf } from '../launch/script/steps.js';
import { groupBy } from '../result/group.js';
import { parseId } from '../result/id.js';
import { PACKAGE, type RunHeader, SCRIPT, STEP } from '../result/run.js';
import { labelSelection } from '../result/selection.js';
import { jobLike } from './conditions.js';
import type { LastRun } from './last-run.js';

interface RunnerToAsk {
  readonly job: Job;
  /** What was named, or else nothing. */
  readonly labels: readonly string[];
  /** As far as it was this runner's. */
  readonly last: LastRun | undefined;
}

export async function runnersToAsk(
  root: string,
  labels: readonly string[],
  last: LastRun | undefined,
  given: Job,
  scriptChosen: boolean,
): Promise<RunnerToAsk[]> {
  const lastHeader = last?.header ?? { annotations: {} };
  const recorded = lastHeader.annotations;
  const script = scriptChosen ? given.script : (recorded[SCRIPT] ?? given.script);
  const steps = script ? await stepsOf(root, script) : [];
  const failures = [...(last?.failures ?? [])];
  const headerOf = (label: string): RunHeader => {
    const named = labelSelection([label]);
    const failure = last?.failures.get(label) ?? failures.find(([id]) => named.has(id))?.[1];
    const step = stepHolding(steps, parseId(label).path);
    const inPackage = step?.folder && { [PACKAGE]: step.folder, [STEP]: step.scripts[0]! };
    return failure?.header ?? { ...lastHeader, annotations: { ...recorded, ...inPackage } };
  };
  const asked = (labels.length > 0 ? labels : last!.regressions).map((label) => ({ label, header: headerOf(label) }));
  return [
    ...groupBy(asked, ({ header: { annotations } }) => `${annotations[STEP]} ${annotations[PACKAGE]}`).values(),
  ].map((same) => {
    const { header } = same[0]!;
    const { [PACKAGE]: folder = '', [STEP]: step } = header.annotations;
    const own = same.map(({ label }) => label);
    const isOnlyRunner = folder === '' && step === recorded[STEP];
    const isKnown = (name: string): boolean =>
      readScripts(join(root, folder)).has(name) || Boolean(laterStart(join(root, folder), name));
    const name = step && (isKnown(step) ? step : step.replace(/-\d+$/, ''));
    const like = jobLike(join(root, folder), isOnlyRunner ? lastHeader : header, given, scriptChosen);
    const inPackage = (file: string): boolean => folder === '' || parseId(file).path.startsWith(`${folder}/`);
    return {
      job: isOnlyRunner ? like : { ...like, folder, script: name ?? like.script },
      labels: labels.length > 0 ? own : [],
      last: last && {
        ...last,
        files: last.files.filter(inPackage),
        regressions: labels.length > 0 ? last.regressions : own,
      },
    };
  });
}
