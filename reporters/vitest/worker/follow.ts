import { type Plan, treatmentFor } from '../../../src/gate/plan.js';
import { childId, namesakeCounter } from '../../../src/result/id.js';
import type { Task } from './tasks.js';

/** Skips the tests that the plan rules out. Returns those whose snapshots must stay, each with its full name. */
export function follow(plan: Plan, file: Task): Map<Task, string> {
  const treatment = treatmentFor(plan);
  const unique = namesakeCounter();
  const kept = new Map<Task, string>();
  const visit = (task: Task, id: string, titles: readonly string[]): void => {
    const { tasks } = task;
    for (const child of tasks ?? []) visit(child, childId(id, child.name), [...titles, child.name]);
    const own = tasks ? undefined : treatment(unique(id));
    if (own === 'keep snapshots') kept.set(task, titles.join(' > '));
    // A suite or file with nothing left to run is skipped too, so that its hooks are.
    const idle = tasks ? tasks.length > 0 && tasks.every(({ mode }) => mode !== 'run') : own === 'skip';
    if (idle && task.mode === 'run' && !task.result) task.mode = 'skip';
  };
  visit(file, plan.file, []);
  return kept;
}
