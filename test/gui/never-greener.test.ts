import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { random } from '../generator/model/random.js';
import { EXPECTATIONS, project } from '../support/project.js';
import { gui } from './support.js';

const TITLES = ['one', 'two', 'three'];
/** The last two fail only together, and so only in a run of them both. */
const BODIES = ['', '', '', 'expect(1).toBe(2);', 'spoiled = true;', 'expect(spoiled).toBe(false);'];
const ENTRIES = ['', '', 'FAIL', 'FAIL|PASS', 'SKIP', 'SKIP(until=2001-01-01)'];

const filesOf = (bodies, entries) => ({
  'a.test.js': `let spoiled = false;\n${TITLES.map((title, at) => `test('${title}', () => { ${bodies[at]} });`).join('\n')}`,
  [EXPECTATIONS]: TITLES.map((title, at) => (entries[at] ? `${entries[at]} a.test.js > ${title}\n` : '')).join(''),
});

test.for((process.env.SEEDS ?? '1 2 3').split(' '))(
  'after random steps the page is green only if qmexpect run is, on seed %s',
  { timeout: 300_000, tags: ['more'] },
  async (seed) => {
    const dice = random(`page/${seed}`);
    const [bodies, entries] = [
      ['', '', ''],
      ['', '', ''],
    ];
    const [p, terminal] = [0, 1].map(() => project('jest30', filesOf(bodies, entries)));
    await p.run();
    const { post, verdict, ended } = await gui(p);
    const run = async (ids, stop) => {
      expect((await post('run', { ids })).ok).toBe(true);
      if (stop) await sleep(dice.between(0, 800)).then(() => post('stop', {}));
      await ended();
    };
    // Nobody can know of an edit to a test until something has run.
    let unseen = false;
    const steps = {
      'edit a test': () => ((bodies[dice.between(0, 2)] = dice.pick(BODIES)), (unseen = true)),
      'edit the list': () => (entries[dice.between(0, 2)] = dice.pick(ENTRIES)),
      'run some': () => run([`a.test.js > ${dice.pick(TITLES)}`]).then(() => (unseen = false)),
      'run some in a terminal': () => p.run(['-t', dice.pick(TITLES)]).then(() => (unseen = false)),
      'run all': () => run().then(() => (unseen = false)),
      stop: () => run(undefined, true),
    };
    const taken = [];
    let greens = 0;
    while (taken.length < 30) {
      const name =
        taken.length === 0
          ? 'run all'
          : dice.pick([...Object.keys(steps), 'edit a test', 'edit the list', 'edit the list', 'run all']);
      await steps[name]();
      taken.push(`${name}: ${JSON.stringify([bodies, entries])}`);
      for (const each of [p, terminal]) each.write(filesOf(bodies, entries));
      if ((await verdict()) !== 'Green' || unseen) continue;
      greens++;
      expect((await terminal.cli(['run'])).code, taken.join('\n')).toBe(0);
    }
    expect(greens).toBeGreaterThan(0);
  },
);
