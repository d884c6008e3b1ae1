import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { LANES } from '../support/lanes.js';
import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

test('every test is in one lane', () => {
  const lanes = (name) => Object.keys(LANES).filter((lane) => LANES[lane].test(name));
  for (const name of ['pure', 'vitest4 a', 'a jest30', 'jest30 a [either]']) expect(lanes(name)).toEqual(['quick']);
  for (const name of ['vitest3 a', 'a\nvitest5', 'jest29', 'a [more] b', 'vitest4 a [either]', '[either] vitest4'])
    expect(lanes(name)).toEqual(['more']);
});

test('commands that share a process end as they do in processes of their own', async () => {
  const files = {
    'run.jsonl': resultsFile({ 'a.test.js > é': 'FAIL' }),
    'de.txt': '@ verdictRed\nROT',
    'de.cjs': `module.exports = { verdictRed: () => 'RUN ' + process.env.WORD };`,
    [EXPECTATIONS]: '',
  };
  const [shared, alone] = [project('jest30', files), project('jest30', files)];
  for (const [line, env] of [
    ['summarize run.jsonl --messages de.txt', { NO_COLOR: undefined, FORCE_COLOR: '1' }],
    ['summarize run.jsonl'],
    ['summarize run.jsonl --messages de.cjs', { WORD: 'one' }],
    ['summarize none.jsonl'],
    ['accept run.jsonl'],
    ['run --randon'],
  ]) {
    const args = line.split(' ');
    const { code, stdout, stderr } = await alone.exec([alone.cliPath, ...args], { env });
    expect(await shared.cli(args, { env })).toMatchObject({ code, stdout, stderr });
  }
  expect(shared.read()).toBe(alone.read());
});

test('no npm script needs a POSIX shell', () => {
  for (const script of Object.values(manifest.scripts))
    for (const step of script.split(' && ')) expect(step).toMatch(/^[a-z]+(?: [\w./=:-]+)*$/);
});
