import { inject, test } from 'vitest';
import { drawTrial } from './model/trial.js';
import { tryTrial } from './run/try.js';

/** To see what one of them finds: `npm run generate -- --shrink SEED`. */
const SEEDS = [6, 14];

test.concurrent.for(SEEDS.map((seed) => [drawTrial(seed).runner, seed]))(
  '%s keeps the laws on seed %i.',
  async ([, seed], { expect }) => {
    const { findings } = await tryTrial(inject('stage'), drawTrial(seed));
    expect(findings).toEqual([]);
  },
);
