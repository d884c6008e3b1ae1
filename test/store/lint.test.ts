import { expect, test } from 'vitest';
import { EXPECTATIONS, project } from '../support/project.js';

const lint = (text, args = [], files = {}) => {
  const suite = project('vitest4', { 'a.test.js': '', [EXPECTATIONS]: text, ...files });
  return suite.cli(['lint', ...args]).then((outcome) => ({ ...outcome, suite }));
};

test('every problem is reported with its line, in the mounted files too', async () => {
  const text = `# qmexpect 1
FAIL a.test.js > twice
FAIL a.test.js > twice
FAIL(os=linux) a.test.js > both
ERROR(os=linux|win32) a.test.js > both
<<<<<<< HEAD
FAIL(until=2001-01-01) a.test.js > late
FAIL gone.test.js > t
ERROR *.js > <load>
SKIP a.test.js > <load>
FAIL a.test.js
FAIL a.test.js >  spaced
FAIL ./a.test.js > t
FAIL(os=windows, node=v22, runner=jets, projet=web) a.test.js > never
FAIL(db=pg, runner=junit) a.test.js > fine
FAIL(os=linux) a.test.js > apart
ERROR(os=win32) a.test.js > apart
FAIL a.test.js > twin <2>
`;
  const { code, stdout } = await lint(text, [], {
    'pkg/b.test.js': '',
    [`pkg/${EXPECTATIONS}`]: 'FAIL b.test.js > t\nFAIL a.test.js > t\n',
  });
  expect(code).toBe(1);
  expect(stdout).toMatchInlineSnapshot(`
    "pkg/test-expectations.txt:2: The file pkg/a.test.js does not exist. Correct the path, or remove the entry with 'npx qmexpect prune'.
    test-expectations.txt:3: Duplicate of test-expectations.txt:2. Keep one of them.
    test-expectations.txt:5: Conflicts with test-expectations.txt:4, so the outcomes of both are allowed. Keep one. After a fix, 'npx qmexpect prune' removes the other.
    test-expectations.txt:6: This is a git conflict marker. To merge the two sides entry by entry, run 'npx qmexpect resolve'.
    test-expectations.txt:7: Expired after 2001-01-01, so it excuses nothing. Fix the test, or move 'until'.
    test-expectations.txt:8: The file gone.test.js does not exist. Correct the path, or remove the entry with 'npx qmexpect prune'.
    test-expectations.txt:9: Can never match: only an exact id excuses a file that does not load, or a hook. Spell the id out.
    test-expectations.txt:10: Can never match: SKIP is for tests. Write 'SKIP  path > *', or exclude the file in the runner's config.
    test-expectations.txt:11: Can never match: the id names a file. Write 'a.test.js > *' for its tests, or 'a.test.js > <load>' if it does not load.
    test-expectations.txt:12: Can never match: an id spells ' spaced' as 'spaced'.
    test-expectations.txt:13: Can never match: a path starts with the name of a folder or file, without './' or '/'.
    test-expectations.txt:14: Can never match: 'os' is one of aix, android, darwin, freebsd, linux, openbsd, sunos, win32, and not 'windows'.
    test-expectations.txt:14: Can never match: 'node' is a major version, such as 22, and not 'v22'.
    test-expectations.txt:14: Can never match: 'runner' is one of vitest, jest, playwright, and not 'jets'.
    test-expectations.txt:14: Matches only runs that are annotated with 'projet'. Did you mean 'project'?
    15 problems in 18 entries of 2 files.
    'npx qmexpect lint --fix' corrects 4 of them.
    "
  `);
});

test('--max-days asks for a near expiry, and package.json can hold both rules', async () => {
  const day = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  const text = `FAIL(until=${day(30)}) a.test.js > t  # why
FAIL(until=${day(32)}) a.test.js > u  # why
SKIP a.test.js > v
PASS a.test.js > w
`;
  const manifest = { 'package.json': JSON.stringify({ qmexpect: { maxDays: 30, requireReason: true } }) };
  const found = async (...how) => {
    const { code, stdout } = await lint(text, ...how);
    return { code, problems: stdout.match(/:\d: \w+ \w+/g) };
  };
  expect(await found()).toEqual({ code: 0, problems: null });
  expect(await found(['--max-days', '30'])).toEqual({ code: 1, problems: [':2: It counts', ':3: It never'] });
  expect(await found([], manifest)).toEqual({ code: 1, problems: [':2: It counts', ':3: It never', ':3: No reason'] });
  expect(await found(['--max-days', '40'], manifest)).toEqual({ code: 1, problems: [':3: It never', ':3: No reason'] });
});

test('a missing reason is a problem only on request', async () => {
  const text = 'FAIL a.test.js > t\nFAIL a.test.js > u  # why\nPASS a.test.js > v\n';
  expect((await lint(text)).code).toBe(0);
  const { code, stdout } = await lint(text, ['--require-reason']);
  expect(code).toBe(1);
  expect(stdout.match(/:\d+: No reason/g)).toEqual([':1: No reason']);
});

test('--fix sorts and unites lines, and a comment stays with its entry', async () => {
  const text = `# qmexpect 1

# About z.
fail a.test.js > z
FAIL(sig=v000001) a.test.js > b  # ours
# qmexpect 1
ERROR(sig=v000002) a.test.js > b  # theirs
FAIL a.test.js > a
# The end.
`;
  const { code, suite } = await lint(text, ['--fix']);
  expect(code).toBe(0);
  expect(suite.read()).toBe(`# qmexpect 1

FAIL a.test.js > a
ERROR|FAIL(sig=v000001|v000002)  a.test.js > b  # ours; theirs

# About z.
fail a.test.js > z
# The end.
`);
});

test('--fix leaves a file with a malformed line alone', async () => {
  const text = 'FAIL a.test.js > z\n=======\nFAIL a.test.js > a\n';
  const { code, suite } = await lint(text, ['--fix']);
  expect(code).toBe(1);
  expect(suite.read()).toEqual(text);
});
