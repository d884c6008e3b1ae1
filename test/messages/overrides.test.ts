import { afterEach, expect, test } from 'vitest';
import { messages } from '../../src/messages/catalogue.js';
import { diagnostic, overrideMessages, parseDiagnostics } from '../../src/messages/overrides.js';
import { toHtml } from '../../src/messages/structured.js';
import { structured } from '../../src/messages/structured.js';
import { loadMessages } from '../../src/project/options.js';
import { plain, SAMPLE } from '../launch/sample.js';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS } from '../support/project.js';

const load = (text) => overrideMessages(parseDiagnostics(text, 'de.txt'));
afterEach(() => overrideMessages([]));

test('a message runs to the next tag, and is structured text', () => {
  load('# German\r\n\r\n@ redRegressions\r\n\r\n*%(count)d* neue\r\n# not this\r\n\r\n100%%\r\n\r\n@prefix\r\nci:\r\n');
  expect(messages.redRegressions({ count: 2 })).toBe('*2* neue\n\n100%');
  expect(messages.prefix()).toBe('ci: ');
  expect(toHtml(structured(messages.redRegressions, { count: 2 }))).toBe('<p><em>2</em> neue</p>\n<p>100%</p>');
});

test.each([
  ['@ prefix\nx\n@ verdictGren\nx', "de.txt:3: There is no message 'verdictGren'. Did you mean 'verdictGreen'?"],
  [
    '@ verdictRed\n\nfine\n# comment\n%(why)s',
    "de.txt:5: The message 'verdictRed' has no placeholder 'why'. It has reason.",
  ],
  ['@ verdictRed\n%(reason)', 'de.txt:2: A placeholder'],
  ['stray\n@ prefix', 'de.txt:1: This text belongs to no message'],
  ['@ prefix\n@ prefix', 'de.txt:2: The message'],
])('%j is refused with its line, and changes nothing', (text, problem) => {
  expect(() => load(text)).toThrow(problem);
  expect(messages.prefix()).toBe('qmexpect: ');
});

test('a function rewords a message, and one that throws leaves the original', () => {
  loadMessages({ redRegressions: ({ count }) => 'x'.repeat(count), verdictRed: (values) => values.no.such });
  expect(messages.verdictRed({ reason: messages.redRegressions({ count: 2 }) })).toBe('RED: xx');
});

test('a tag has three uses, and an unknown one a fallback', () => {
  loadMessages({ suffix: 'Ask in #ci.' });
  expect(['message', 'warning', 'error'].map((use) => diagnostic('shardName', { shard: '1/2' }, use))).toEqual([
    'Shard 1/2',
    'qmexpect: warning: Shard 1/2',
    'qmexpect: Shard 1/2\nAsk in #ci.',
  ]);
  expect(diagnostic('toString')).toBe("There is no message 'toString'.");
});

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  test('--messages rewords the report, errors and help', { tags: ['either'] }, async () => {
    const words = '@ causeSkipped\nAusgelassen.\n@ suffix\nAsk in #ci.\n@ commandRun\nTestet.\n@ verdictGreen\nGRÜN';
    const p = plain(runner, { 'test/de.txt': words, 'a.test.js': `test('a', () => {}); test.skip('b', () => {});` });
    const cli = (...args) => p.cli(['run', '--messages', 'de.txt', ...args], { cwd: 'test' });
    expect((await cli('-f', 'brief')).stdout).toMatch(/Ausgelassen[^]*GRÜN/);
    expect((await cli('--nope')).stderr).toMatch(/\nAsk in #ci.\n$/);
    expect((await cli('--help')).stdout).toContain('\nTestet.\n');
  });

  test('a module of functions rewords the plain runner and the command alike', { tags: ['either'] }, async () => {
    const module = `module.exports = { redRegressions: ({ count }) => count + ' neu' };`;
    const p = plain(runner, { ...SAMPLE, 'de.cjs': module }, { gate: { messages: 'de.cjs' } });
    for (const running of [() => p.run(), () => p.cli(['run'])])
      expect((await running()).stdout).toContain('RED: 1 neu');
  });
});
