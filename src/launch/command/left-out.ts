import { groupBy } from '../../result/group.js';
import { fileOf, splitProject, withProject } from '../../result/id.js';
import type { RunEnd } from '../../result/run.js';
import type { Job } from '../job.js';

/** What the job's choice leaves out of the project's test files. It holds only the marks that apply. */
export function leftOut(
  { files, tests = [] }: Pick<Job, 'files' | 'tests'>,
  all: readonly string[],
): Pick<RunEnd, 'someFiles' | 'someProjects'> {
  if (!files) return {};
  const chosen = new Set([...files, ...tests]);
  const twins = groupBy(all, (file) => splitProject(file)[1]);
  const hasUnchosenTwin = (id: string): boolean => {
    const [, rest] = splitProject(id);
    return (twins.get(fileOf(rest)) ?? []).some((twin) => !chosen.has(withProject(rest, splitProject(twin)[0])));
  };
  return {
    ...(all.some((file) => !chosen.has(file)) && { someFiles: true }),
    ...([...chosen].some(hasUnchosenTwin) && { someProjects: true }),
  };
}
