import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Test } from '@jest/reporters';
import type { Plan } from '../../src/gate/plan.js';
import { planPath, PLANS_VARIABLE } from './trace.js';

/** Hands plans to the workers as files. In the config they would spoil Jest's transform cache. */
export class PlanFolder {
  readonly #path = join(tmpdir(), `qmexpect-plans-${process.pid}-${Math.random().toString(36).slice(2)}`);
  #made = false;

  /** Must come before the workers start, which inherit the variable. */
  constructor() {
    process.env[PLANS_VARIABLE] = this.#path;
  }

  write({ context, path }: Test, plan: Plan): void {
    if (!this.#made) mkdirSync(this.#path, { mode: 0o700 });
    this.#made = true;
    writeFileSync(planPath(this.#path, context.config.id, path), JSON.stringify(plan));
  }

  remove(): void {
    if (this.#made) rmSync(this.#path, { recursive: true, force: true });
  }
}
