import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

export const LAST = '.qmexpect/results.jsonl';
export const failure = (cause, outcome = 'FAIL', more = {}) => ({
  outcome,
  'qmtest.cause': cause,
  'qmexpect.signature': 't000001',
  ...more,
});
export const stored = (list, tests, options) =>
  project('jest30', { [EXPECTATIONS]: list, [LAST]: resultsFile(tests, options) });
/** Runs the nth command that a report prints. */
export const follow = (p, { stdout }, index = 0) =>
  p.cli(stdout.match(/(?<=^ +npx qmexpect )(?:accept|prune).*/gm)[index].split(' '));
