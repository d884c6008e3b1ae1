/** A workspace that is gated from its top: packages with options of their own, flags that narrow them, and ids. */
import { random } from '../model/random.js';

const RUNNERS = ['jest30', 'jest30', 'vitest4', 'jest29', 'vitest3'];
const FILES = ['unit/x.test.js', 'api/y.test.js'];

/** What can be true of a test, besides the one that passes in every file. */
const STATES = ['known', 'known', 'fixed', 'stale', 'skipped', 'known', 'fixed', 'stale', 'skipped', 'broken'];

const drawOptions = (dice, chance) => ({
  failOn: dice.maybe(chance, [dice.pick(['fixed', 'stale'])]),
  strict: dice.maybe(chance),
});

export function drawTrial(seed) {
  const dice = random(`${seed}/workspace`);
  const packages = ['a', 'b'].map((name) => ({
    name,
    options: drawOptions(dice, 0.45),
    // What leaves the second file out, if anything does.
    narrowedBy: dice.maybe(0.5, dice.pick(['flag', 'config'])),
    hasIdleStep: dice.maybe(0.2),
    files: FILES.map((path) => ({ path, state: dice.pick(STATES) })),
  }));
  return {
    runner: RUNNERS[seed % RUNNERS.length],
    way: 'workspace',
    packages,
    options: { ...drawOptions(dice, 0.15), outcomes: dice.maybe(0.3, 'known.txt') },
    id: dice.maybe(0.45, dice.pick(['packages/a', `packages/a/${FILES[0]}`, `packages/a/${FILES[0]} > works`])),
  };
}

export const packagesReached = ({ packages, id }) => (id ? packages.slice(0, 1) : packages);

/** Whether the manual says that this package makes the run red. */
export function isRed({ id = '', options: top }, { options, narrowedBy, files }) {
  if (id.includes(' > ')) return false;
  const failOn = [top.failOn, options.failOn].flat();
  const strict = top.strict || options.strict;
  const ran = narrowedBy || id.endsWith('.js') ? files.slice(0, 1) : files;
  const isRedFor = ({ state }) => state === 'broken' || failOn.includes(state) || (state === 'skipped' && strict);
  return Boolean(ran.some(isRedFor) || (strict && narrowedBy === 'config'));
}
