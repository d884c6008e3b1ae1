import { qmexpect } from 'qmexpect/vitest';
import { defineConfig } from 'vitest/config';
import { LANES, TAGS } from './test/support/lanes.js';
import { Progress } from './test/support/progress.js';
import { Witness } from './test/support/witness.js';

export default defineConfig(({ mode }) => ({
  plugins: [qmexpect({ failOn: 'all', format: 'none' })],
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['**/node_modules/**'],
    tags: TAGS,
    tagsFilter: LANES[mode],
    // In the second lane every command has a process of its own, as it has for a user.
    provide: { isQuickLane: mode === 'test' },
    isolate: false,
    setupFiles: 'test/support/each-file.js',
    globalSetup: 'test/support/stage.js',
    reporters: [new Progress(), new Witness()],
    // The tests mostly wait for child processes, so every core gets a worker.
    maxWorkers: '100%',
    maxConcurrency: 2,
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Removing the staged projects can take longer than the default.
    teardownTimeout: 60_000,
  },
}));
