// Prints how often a signature moves with the runner's version alone, and how often it stays when the value changes.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { casesFor, catalogueFiles } from '../test/signatures/catalogue.js';
import { ratesOf, signaturesIn } from '../test/signatures/rates.js';
import stage from '../test/support/stage.js';
import { ALL_RUNNERS, cleanEnv, NODE_22 } from '../test/support/start.js';

const ANNOTATIONS = { now: 'qmexpect.signature', 'version 0.1': 'qmexpect.signature.former' };
const CONFIGS = {
  'package.json': '{}',
  'vitest.config.mjs': `import { qmexpect } from 'qmexpect/vitest';
    export default { plugins: [qmexpect()], test: { globals: true } };`,
  'jest.config.js': `module.exports = require('qmexpect/jest').withQmexpect({
    transform: {}, cacheDirectory: '<rootDir>/.cache',
    moduleNameMapper: { '^marked$': '<rootDir>/node_modules/marked/lib/marked.umd.js' } });`,
};

/** The example project, whose wrong outputs get one more character in the worse variant. */
function exampleFiles(folder) {
  cpSync('example-project/src', join(folder, 'src'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of ['marked', 'commonmark-spec'])
    symlinkSync(resolve('example-project/node_modules', name), join(folder, 'node_modules', name), 'junction');
  const source = readFileSync('example-project/test/commonmark.test.js', 'utf8').replace(
    'expect(render(withTabs(markdown)))',
    `const out = render(withTabs(markdown));\nexpect(process.env.WORSE && out !== withTabs(html) ? out + '!' : out)`,
  );
  return { 'test/commonmark.test.js': source };
}

const SUITES = {
  catalogue: {
    files: (_, runner) => catalogueFiles(runner),
    isValued: (title) => ALL_RUNNERS.flatMap(casesFor).some((each) => each.title === title && each.valued),
  },
  example: { files: exampleFiles },
};

let base;
const cleanUp = stage({ provide: (_, folder) => (base = folder) });

/** The text of the results file of each variant. */
function run(runner, { files }) {
  const folder = mkdtempSync(join(base, runner, 'project-'));
  for (const [name, text] of Object.entries({ ...CONFIGS, ...files(folder, runner) })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const args = runner.startsWith('vitest')
    ? ['../node_modules/vitest/vitest.mjs', 'run']
    : ['../node_modules/jest/bin/jest.js'];
  return ['', '1'].map((worse) => {
    const env = cleanEnv({ CI: '1', WORSE: worse });
    spawnSync(runner === 'vitest5' ? NODE_22 : process.execPath, args, { cwd: folder, env, stdio: 'ignore' });
    return readFileSync(join(folder, '.qmexpect/results.jsonl'), 'utf8');
  });
}

try {
  for (const [name, suite] of Object.entries(SUITES)) {
    for (const family of ['vitest', 'jest']) {
      const runners = ALL_RUNNERS.filter((runner) => runner.startsWith(family));
      const texts = runners.map((runner) => [runner, run(runner, suite)]);
      for (const [label, annotation] of Object.entries(ANNOTATIONS)) {
        const runs = texts.map(([runner, [plain, worse]]) => [
          runner,
          { plain: signaturesIn(plain, annotation), worse: signaturesIn(worse, annotation) },
        ]);
        const { shared, moved, valued, missed } = ratesOf(Object.fromEntries(runs), suite.isValued);
        console.log(
          `${name}, ${runners.join(' ')}, signed as ${label}: ${moved.length} of ${shared.length} moved by an upgrade,`,
          `${missed.length} of ${valued.length} missed when the value changes`,
        );
        if (label === 'now') for (const title of moved) console.log(`  moved: ${title}`);
        if (label === 'now') for (const title of missed) console.log(`  missed: ${title}`);
      }
    }
  }
} finally {
  cleanUp();
}
