/** Runs in Vitest's worker before each test file, and keeps the tests that the plan rules out from running. */
import { beforeAll, inject } from 'vitest';
import { type Plan, skipperFor } from '../../src/gate/plan.js';
import { childId, namesakeCounter } from '../../src/result/id.js';

interface Task {
  readonly name: string;
  readonly filepath?: string;
  readonly tasks?: Task[];
  mode: string;
  result?: { state: string };
}

function follow(plan: Plan, file: Task): void {
  const skips = skipperFor(plan);
  const unique = namesakeCounter();
  const visit = (task: Task, id: string): void => {
    for (const child of task.tasks ?? []) visit(child, childId(id, child.name));
    // A suite with nothing left to run is skipped too, so that its hooks are.
    const idle = task.tasks
      ? task.tasks.length > 0 && task.tasks.every(({ mode }) => mode !== 'run')
      : skips(unique(id));
    if (!idle || task === file || task.mode !== 'run' || task.result) return;
    task.mode = 'skip';
    task.result = { state: 'skip' };
  };
  visit(file, plan.file);
}

// The file is the hook's first argument up to Vitest 4.0 and its second since, when named parameters became fixtures.
beforeAll(function (): void {
  // oxlint-disable-next-line prefer-rest-params
  const file = [...(arguments as unknown as Task[])].find((argument) => argument?.filepath !== undefined);
  const plan = file && (inject('qmexpect' as never) as Record<string, Plan> | undefined)?.[file.filepath!];
  if (plan) follow(plan, file);
});
