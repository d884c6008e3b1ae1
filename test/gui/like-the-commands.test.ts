import { expect, test } from 'vitest';
import { random } from '../generator/model/random.js';
import { EXPECTATIONS, project } from '../support/project.js';
import { commit, git } from './git.js';
import { gui } from './support.js';

const FILES = ['a.test.js', 'b.test.js'];
const BODIES = ['', 'expect(1).toBe(2);', 'expect(1).toBe(3);', 'null.property;'];
const STEPS = 14;

test.for((process.env.SEEDS ?? '1 2 3 4').split(' '))(
  'after random runs, renames, commits and edits, the page says and writes what the commands do, on seed %s',
  { timeout: 300_000, tags: ['more'] },
  async (seed) => {
    const dice = random(`page and commands/${seed}`);
    const tests = FILES.flatMap((file) =>
      ['rounds the total', 'parses a date', 'sends the mail'].map((title) => ({
        file,
        title,
        body: dice.pick(BODIES),
      })),
    );
    const p = project('jest30', { '.gitignore': '.cache\n' });
    const writeFile = (name) => {
      const own = tests.filter(({ file }) => file === name);
      p.write({ [name]: own.map(({ title, body }) => `test('${title}', () => { ${body} });\n`).join('') });
      return name;
    };
    FILES.forEach(writeFile);
    await p.cli(['run']);
    await p.cli(['accept', '--reason', 'known']);
    commit(p, 0, p.read().trimEnd().split('\n'));
    git(p, ['add', '.']);
    const { current, verdict, save } = await gui(p);

    const change = (how) => {
      const one = dice.pick(tests);
      return writeFile(Object.assign(one, how(one)).file);
    };
    const steps = {
      'whole run': () => p.cli(['run']),
      'run of one test': () => p.run(['-t', dice.pick(tests).title]),
      'edit, and run of the file': () => p.run([change(() => ({ body: dice.pick(BODIES) }))]),
      'rename, and run of the file': () => p.run([change(({ title }) => ({ title: `${title} now` }))]),
      'edit, and whole run': () => (change(() => ({ body: dice.pick(BODIES) })), p.cli(['run'])),
      commit: () => git(p, ['commit', '--allow-empty', '-am', 'Work']),
      'edit of the list': () => p.write({ [EXPECTATIONS]: p.read().replace(/^(?:FAIL|ERROR).*\n/m, '') }),
    };
    const taken = [];
    let writes = 0;
    while (taken.length < STEPS) {
      taken.push(dice.pick(Object.keys(steps)));
      await steps[taken.at(-1)]();
      const story = taken.join('\n');

      const [page, { code }] = [await verdict(), await p.cli(['summarize'])];
      const { rows, shortfall } = (await current()).data;
      // After a run of some tests, the page also has the failures from before it.
      if (code === 1 || !shortfall) expect(page, story).toMatch(code === 1 ? /^Red/ : /^Green/);
      else expect(page, story).not.toBe('Green');

      const news = rows.filter(({ status }) => !['passed', 'known', 'skipped'].includes(status));
      const ids = news.length > 0 && dice.between(0, 1) ? [dice.pick(news).id] : undefined;
      const action = dice.pick(['accept', 'prune']);
      const before = p.read();
      await p.cli([action, ...(ids ? ['--only', ids[0]] : [])]);
      const byCommand = p.read();
      p.write({ [EXPECTATIONS]: before });
      await save({ action, ids });
      expect(p.read(), `${story}\n${action} ${ids?.[0] ?? ''}`).toBe(byCommand);
      if (byCommand !== before) writes++;
    }
    expect(writes).toBeGreaterThan(0);
  },
);
