import { qmexpect } from 'qmexpect/vitest';
import { defineConfig } from 'vitest/config';
import { Witness } from './test/support/witness.js';

export default defineConfig({
  plugins: [qmexpect({ failOn: 'all' })],
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['**/node_modules/**'],
    globalSetup: 'test/support/stage.ts',
    reporters: ['default', new Witness()],
    // The tests mostly wait for child processes, so every core gets a worker.
    maxWorkers: '100%',
    maxConcurrency: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
