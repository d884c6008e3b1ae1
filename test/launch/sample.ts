import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { oneWorker, project } from '../support/project.js';

/** Each test that runs leaves its name in ran.txt. */
export const NOTE = `const note = (text) => require('node:fs').appendFileSync('ran.txt', text + '\\n');\n`;

export const SAMPLE = {
  'test/cart.test.js': `${NOTE}
    describe('totals', () => {
      test('adds', () => note('adds'));
      test('rounds', () => { note('rounds'); expect(1).toBe(2); });
    });
    test('empties', () => note('empties'));`,
  'test/net/fetch.test.js': `${NOTE} test('fetches', () => note('fetches'));`,
};

export const LAST = '.qmexpect/results.jsonl';
export const ROUNDS = 'test/cart.test.js > totals > rounds';

/**
 * A project with one worker, whose config has never heard of qmexpect, unless `options` says otherwise.
 * A test that kills a worker needs `config: {}`, since a thread would take the runner with it.
 */
export function plain(runner, files = SAMPLE, options = {}) {
  const made = project(runner, files, { gate: false, config: oneWorker(runner), ...options });
  /** What has run since the last call, in order. */
  const ran = () => {
    const lines = made.exists('ran.txt') ? made.read('ran.txt').trimEnd().split('\n') : [];
    if (lines.length > 0) made.write({ 'ran.txt': null });
    return lines;
  };
  return { ...made, ran };
}

/** A project that has never heard of us, with these scripts. RUNNER stands for the runner's command and BIN for its file. */
export function withScripts(runner, scripts, files = {}, manifest = {}) {
  const p = plain(runner, files);
  const name = runner.replace(/\d+/, '');
  const text = JSON.stringify({ private: true, scripts, ...manifest });
  p.write({ 'package.json': text.replaceAll('RUNNER', name).replaceAll('BIN', p.bin) });
  mkdirSync(p.path('node_modules/.bin'), { recursive: true });
  symlinkSync(p.bin, p.path(`node_modules/.bin/${name}`));
  const PATH = [dirname(p.node), process.env.PATH].join(delimiter);
  return { ...p, cli: (args, env) => p.cli(args, { env: { PATH, npm_config_update_notifier: 'false', ...env } }) };
}
