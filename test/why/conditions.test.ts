import { expect, test } from 'vitest';
import { jobLike } from '../../src/why/jobs.js';
import { project } from '../support/project.js';

const GIVEN = { runner: 'auto', script: '', args: [], context: {} };
const scripts = { plain: 'jest --silent', test: 'tsc && TZ=UTC jest --config "my unit.js"' };

function like(runner, line, more = {}, given = {}) {
  const { dir } = project('jest30', { 'package.json': JSON.stringify({ scripts }) });
  const recorded = { 'qmexpect.runner': runner, 'qmtest.run.command_line': line, ...more };
  return jobLike(dir, { annotations: recorded }, { ...GIVEN, ...given }, 'script' in given);
}

test.for([
  ['vitest', String.raw`vitest run -t 'it'\''s so' --shard 1/2 -u`, ['-t', "it's so"]],
  ['vitest', 'vitest watch --changed HEAD~1 --project=unit', ['--project=unit']],
  ['vitest', 'vitest related a.js b.js --run --pool forks', ['--pool', 'forks']],
  ['jest', 'jest --onlyChanged --shard=1/2 --watchAll --ci src', ['--ci', 'src']],
  ['jest', 'qmexpect run -j 2 a.test.js -- --coverage', ['--coverage']],
  ['jest', 'qmexpect run --recheck 2', []],
])('%s: what is repeated of `%s`', ([runner, line, args]) => {
  expect(like(runner, line)).toMatchObject({ runner, args, purpose: 'experiment' });
});

test('the script that started the runner starts it again, unless that is all it does or another is chosen', () => {
  const line = "jest --config 'my unit.js' --verbose";
  const by = (name) => ({ 'qmtest.run.package_script': name });
  expect(like('jest', line, by('test'))).toMatchObject({ script: 'test', args: ['--verbose'] });
  expect(like('jest', 'jest --silent', by('plain'))).toMatchObject({ script: '', args: ['--silent'] });
  expect(like('jest', line, by('test'), { script: '', args: ['-i'] })).toMatchObject({ script: '', args: ['-i'] });
  expect(like('jest', 'qmexpect run --random', { 'qmexpect.script': 'test', 'qmexpect.seed': '7' })).toMatchObject({
    script: 'test',
    seed: 7,
  });
});
