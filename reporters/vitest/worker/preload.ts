/**
 * What Node loads ahead of a worker, in place of the plain setup file. That saves each test file two questions to Vite
 * and an import, which are most of what it would pay for the gate.
 */
import { start } from './start.js';

/**
 * Vitest's src/runtime/setup-node.ts assigns this just after it has shown its API, and before it imports a setup file
 * or a test file.
 */
const ASSIGNED = '__vitest_required__';

// A process that a test forks gets the arguments of its parent.
process.execArgv = process.execArgv.filter((arg) => arg !== `--require=${__filename}`);

Object.defineProperty(globalThis, ASSIGNED, {
  configurable: true,
  set(value: unknown) {
    Object.defineProperty(globalThis, ASSIGNED, { value, configurable: true, enumerable: true, writable: true });
    void start();
  },
});
