import { afterEach, expect, test, vi } from 'vitest';
import { parseFlags } from '../../src/cli/flags.js';
import { allFields, resolveOptions } from '../../src/project/options.js';
import { plain } from '../launch/sample.js';

const rootWith = (qmexpect) => plain('vitest4', { 'package.json': JSON.stringify({ qmexpect }) }).dir;
afterEach(() => vi.unstubAllEnvs());

test('one declaration is a key, a variable and a flag, each stronger than the last', () => {
  const root = rootWith({ recheck: 1, seed: 1, concurrency: 1, annotations: { a: 1, b: 1 }, targets: 'ci/t.txt' });
  vi.stubEnv('QMEXPECT_SEED', '2');
  vi.stubEnv('QMEXPECT_CONCURRENCY', '2');
  const { flags } = parseFlags(allFields, ['-j3', '-a', 'c=3']);
  expect(resolveOptions(root, { annotations: { b: 2 } }, flags)).toMatchObject({
    recheck: 1,
    seed: 2,
    concurrency: 3,
    annotations: { a: '1', b: '2', c: '3' },
    targets: `${root}/ci/t.txt`,
  });
});

test('a misspelt option is an error with a suggestion, wherever it stands', () => {
  expect(() => resolveOptions(rootWith({ rechek: 1 }))).toThrow(/package.json: .* Did you mean 'recheck'/);
  expect(() => resolveOptions(rootWith({}), { failon: 'all' })).toThrow("Did you mean 'failOn'?");
  vi.stubEnv('QMEXPECT_RECHEK', '1');
  expect(() => resolveOptions(rootWith({}))).toThrow("Did you mean 'QMEXPECT_RECHECK'?");
});

test("an option that must be known before the runner starts is refused among the reporter's", () => {
  expect(() => resolveOptions(rootWith({}), { recheck: 1 })).toThrow('Set it under "qmexpect" in package.json');
});
