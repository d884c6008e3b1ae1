import { inject, test } from 'vitest';
import { drawTrial } from './model/trial.js';
import { tryTrial } from './run/try.js';

/**
 * A pack for each runner, then a run in which no file loads, two forms of Jest's config, and a hook of a suite's namesake.
 * scripts/mutate.js names some of them, so a change to what the seeds give must be followed by
 * `npm run mutate generated`.
 */
const SEEDS = [0, 211, 2, 3, 4, 9, 43, 204, 406, 108];

test.concurrent.for(SEEDS.map((seed) => [drawTrial(seed).runner, seed]))(
  '[more] %s keeps the laws on seed %i',
  async ([, seed], { expect }) => {
    const { findings } = await tryTrial(inject('stage'), drawTrial(seed));
    expect(findings).toEqual([]);
  },
);
