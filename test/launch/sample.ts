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
