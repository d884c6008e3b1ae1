import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

import { EXPECTATIONS, project } from '../support/project.js';
import { resultsFile } from '../support/runs.js';

test('commands that are called in process end as they do in processes of their own', async () => {
  const files = {
    'run.jsonl': resultsFile({ 'a.test.js > é': 'FAIL' }),
    'de.txt': '@ verdictRed\nROT',
    'de.cjs': `module.exports = { verdictRed: () => 'RUN ' + process.env.WORD };`,
    [EXPECTATIONS]: '',
  };
  const [shared, alone] = [project('jest30', files), project('jest30', files)];
  for (const [line, env] of [
    ['summarize run.jsonl --messages de.txt'],
    ['summarize run.jsonl'],
    ['summarize run.jsonl --messages de.cjs', { WORD: 'one' }],
    ['summarize none.jsonl'],
    ['accept run.jsonl'],
    ['run --randon'],
  ]) {
    const args = line.split(' ');
    const { code, stdout, stderr } = await alone.exec([alone.cliPath, ...args], { env });
    expect(await shared.cli(args, env && { env })).toMatchObject({ code, stdout, stderr });
  }
  expect(shared.read()).toBe(alone.read());
});

test('no npm script needs a POSIX shell', () => {
  for (const script of Object.values(manifest.scripts))
    for (const step of script.split(' && ')) expect(step).toMatch(/^[a-z]+(?: [\w./=:-]+)*$/);
});
