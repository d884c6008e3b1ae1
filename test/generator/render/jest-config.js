import { viewsOf } from '../model/features.js';

const ENVIRONMENT = `module.exports = class extends require('jest-environment-node').TestEnvironment {
  async handleTestEvent() {}
};
`;

/** What Jest counts against each file, as the last reporter sees it. */
const WITNESS = `module.exports = class {
  onRunComplete(_, { testResults }) {
    const failed = testResults
      .filter((file) => file.numFailingTests || file.testExecError || file.snapshot.unmatched || file.snapshot.unchecked)
      .map(({ testFilePath }) => testFilePath);
    require('node:fs').appendFileSync('witness.jsonl', JSON.stringify(failed) + '\\n');
  }
};
`;

const COVERED = {
  'lib.js': 'exports.used = () => 1;\nexports.unused = function () {\n  return 2;\n};\n',
  'lib.test.js': "test('covers', () => { require('./lib.js').used(); });\n",
};

export function jestFiles(trial) {
  const { way, views, form, threshold, objector } = trial;
  const custom = trial.environment === 'custom';
  const own = (view) => ({
    transform: {},
    cacheDirectory: '<rootDir>/.cache',
    globals: { VIEW: view },
    testEnvironment: custom ? '<rootDir>/environment.js' : trial.environment,
  });
  const projects = viewsOf(trial).map((view) => ({ ...own(view), displayName: views === 'named' ? view : undefined }));
  const reporters = [
    way === 'reporter' && 'qmexpect/jest',
    'default',
    objector && '<rootDir>/objector.js',
    '<rootDir>/witness.js',
  ].filter(Boolean);
  const config = {
    ...(views ? { projects } : own('one')),
    ...(form === 'preset' ? { preset: './jest-preset.js' } : { reporters }),
    ...(threshold && {
      collectCoverage: true,
      coverageProvider: 'v8',
      coverageReporters: ['text'],
      coverageThreshold: { global: { lines: threshold === 'met' ? 0 : 100 } },
    }),
  };
  const object = JSON.stringify(config, undefined, 2);
  const source = { function: `async () => (${object})`, promise: `Promise.resolve(${object})` }[form] ?? object;
  return {
    'jest.config.cjs': `module.exports = ${way === 'wrapper' ? `require('qmexpect/jest').withQmexpect(${source})` : source};\n`,
    'witness.js': WITNESS,
    ...(form === 'preset' && { 'jest-preset.js': `module.exports = ${JSON.stringify({ reporters })};\n` }),
    ...(custom && { 'environment.js': ENVIRONMENT }),
    ...(objector && { 'objector.js': "module.exports = class { getLastError() { return new Error('no'); } };\n" }),
    ...(threshold && COVERED),
  };
}
