import type { Trace } from '../trace.js';

export interface TaskResult {
  state: string;
  errors?: { readonly message?: string; readonly stack?: string }[];
  readonly hooks?: Readonly<Record<string, string>>;
  /** Vitest 5 records each attempt as it ends. */
  readonly attempts?: readonly unknown[];
  qmexpectTrace?: Trace;
}

export interface Expect {
  getState(): { readonly assertionCalls: number };
}

/** A test, a suite or a file, as the worker has it. */
export interface Task {
  readonly id: string;
  readonly name: string;
  readonly file: Task;
  readonly filepath?: string;
  readonly tasks?: readonly Task[];
  mode: string;
  readonly concurrent?: boolean;
  /** Of a test. `_local` says that it has used the `expect` of its context. */
  readonly context?: { readonly _local?: boolean; readonly expect: Expect };
  /** Of a file. */
  qmexpectObserved?: true;
  result?: TaskResult | undefined;
}

export function testsOf(task: Task): Task[] {
  return task.tasks ? task.tasks.flatMap(testsOf) : [task];
}

export function traceOf(result: TaskResult): Trace {
  return (result.qmexpectTrace ??= {});
}

/** Calls `assigned` after each assignment to the property, which stays enumerable and so is sent as before. */
export function watch<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  assigned: (value: Owner[Key]) => void,
): void {
  let value = owner[key];
  Object.defineProperty(owner, key, {
    enumerable: true,
    configurable: true,
    get: () => value,
    set(next: Owner[Key]) {
      value = next;
      assigned(next);
    },
  });
}
