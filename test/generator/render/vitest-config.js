import { viewsOf } from '../model/features.js';

/** An environment that is transformed for the browser, as jsdom's is, but loads at once. */
const environment = (runner) => `export default {
  name: 'custom',
  ${runner === 'vitest3' ? "transformMode: 'web'" : "viteEnvironment: 'client'"},
  setup: () => ({ teardown() {} }),
};
`;

/** Vitest's own verdict on each file, as the last reporter sees it. */
const WITNESS = `import { appendFileSync } from 'node:fs';

export default class {
  onTestRunEnd(modules) {
    const failed = modules.filter((module) => !module.ok()).map(({ moduleId }) => moduleId);
    appendFileSync('witness.jsonl', JSON.stringify(failed) + '\\n');
  }
}
`;

const COVERED = {
  'lib.js': 'export const used = () => 1;\nexport function unused() {\n  return 2;\n}\n',
  'lib.test.js': "import { used } from './lib.js';\ntest('covers', () => { used(); });\n",
};

export function vitestFiles(trial) {
  const { way, views, threshold, objector } = trial;
  const custom = trial.environment === 'custom';
  const own = (view) => ({
    globals: true,
    env: { VIEW: view },
    // A pool with a context of its own needs an environment that makes one, and always isolates.
    pool: custom && trial.pool === 'vmThreads' ? 'threads' : trial.pool,
    isolate: trial.shared && trial.pool !== 'vmThreads' ? false : undefined,
    environment: custom ? './environment.js' : trial.environment,
    server: trial.external && { deps: { external: ['NODE_MODULES'] } },
  });
  const projects = viewsOf(trial).map((view) => ({
    test: { ...own(view), name: views === 'named' ? view : undefined },
  }));
  const test = {
    ...(views ? { projects } : own('one')),
    reporters: ['default', way === 'reporter' && 'qmexpect/vitest', objector && './objector.js', './witness.js'].filter(
      Boolean,
    ),
    coverage: threshold && {
      enabled: true,
      include: ['lib.js'],
      reporter: ['text'],
      thresholds: { lines: threshold === 'met' ? 0 : 100 },
    },
  };
  const source = JSON.stringify(test, undefined, 2).replaceAll('"NODE_MODULES"', '/node_modules/');
  const [head, plugins] = way === 'plugin' ? ["import { qmexpect } from 'qmexpect/vitest';\n", 'qmexpect()'] : ['', ''];
  return {
    'vitest.config.mjs': `${head}export default { cacheDir: '.cache', plugins: [${plugins}], test: ${source} };\n`,
    'witness.js': WITNESS,
    ...(custom && { 'environment.js': environment(trial.runner) }),
    ...(objector && { 'objector.js': 'export default class { onTestRunEnd() { process.exitCode = 1; } }\n' }),
    ...(threshold && COVERED),
  };
}
