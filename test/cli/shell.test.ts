import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pastedArgument, qmexpectCommand } from '../../src/messages/shell.js';

const PIECES = [...'a -.,;@#~*?()[]{}<>|&^!%$`"\'\\“é'.split(''), '--', 'u0024', '%PATH%', '$HOME'];
const WORDS = fc.sample(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 }), { seed: 1, numRuns: 500 });

test('sh gives back every word of a printed command', () => {
  const script = `npx() { shift; printf '%s\\n' "$@"; }; ${qmexpectCommand(WORDS, 'linux')}`;
  expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' }).split('\n').slice(0, -1)).toEqual(WORDS);
});

test('on Windows a word is plain or in double quotes, holds nothing that either shell expands, and comes back whole', () => {
  for (const word of WORDS) {
    const printed = qmexpectCommand([word], 'win32').slice('npx qmexpect '.length);
    expect(printed).toMatch(/^(?:[\w.-]+|"[^"$%`“]*(?<!\\)")$/);
    expect(pastedArgument(printed.replaceAll('"', ''), 'win32')).toBe(word);
  }
});

test('the usual command reads the same everywhere, but for the dashes that PowerShell would swallow', () => {
  const args = ['run', 'a.test.js > adds', '--', '--bail=0'];
  expect(qmexpectCommand(args, 'linux')).toBe('npx qmexpect run "a.test.js > adds" -- --bail=0');
  expect(qmexpectCommand(args, 'win32')).toBe('npx qmexpect run "a.test.js > adds" "--" --bail=0');
});
