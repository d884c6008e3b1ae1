import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, oneWorker, project } from '../support/project.js';
import { casesFor, catalogueFiles } from './catalogue.js';
import { ratesOf, signaturesIn } from './rates.js';

/** The runner does not say what the value was: Jest prints ten items, and Vitest no count. */
const UNTOLD = { jest: ['toContain, a long array'], vitest: ['toHaveReturnedTimes', 'toHaveResolvedTimes'] };

/** Other names of matchers that the catalogue has. */
const ALIAS = /^to(?:BeCalled|Return|ThrowError$)/;

const familyOf = (runner) => runner.replace(/\d+$/, '');

async function sign(runner, variant) {
  const suite = project(runner, catalogueFiles(runner), { config: oneWorker(runner) });
  await suite.run([suite.isVitest ? '--reporter=qmexpect/vitest' : '--reporters=qmexpect/jest'], {
    env: { CI: '1', WORSE: variant === 'worse' ? '1' : '' },
  });
  const signatures = signaturesIn(suite.read('.qmexpect/results.jsonl'));
  expect(Object.keys(signatures).toSorted()).toEqual(
    casesFor(runner)
      .map(({ title }) => title)
      .toSorted(),
  );
  const matchers = suite.read('matchers.txt').match(/\bto[A-Z]\w+/g);
  expect(matchers.filter((name) => !ALIAS.test(name) && !(name in signatures))).toEqual([]);
  // A failure with a finer signature still has the one that users have stored.
  const former = signaturesIn(suite.read('.qmexpect/results.jsonl'), 'qmexpect.signature.former');
  const stored = Object.entries(signatures).map(([title, own]) => [
    title,
    own?.startsWith('u') ? former[title].split(' ')[0] : own,
  ]);
  return Object.fromEntries(stored);
}

/** Users have stored signatures like these, so they may never change. A new case adds its own. */
const released = (runner) =>
  JSON.parse(readFileSync(`test/data/releases/0.2/catalogue-${familyOf(runner)}.json`, 'utf8'));

describeOn(ALL_RUNNERS)('under %s, every matcher’s signature', (runner) => {
  test('is the one that all versions give, and moves when the value does', async () => {
    const [plain, worse] = await Promise.all([sign(runner, 'plain'), sign(runner, 'worse')]);
    const valued = casesFor(runner).filter((each) => each.valued);
    const { missed } = ratesOf({ [runner]: { plain, worse } }, (title) => valued.some((each) => each.title === title));
    expect(missed.toSorted()).toEqual(UNTOLD[familyOf(runner)].toSorted());
    expect(released(runner)).toMatchObject(plain);
  });
});
