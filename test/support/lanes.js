/** The tags that put a test in one of the two lanes. CONTRIBUTING.md says which to give. */
import { readdirSync } from 'node:fs';

const RUNNERS = readdirSync(new URL('../runners', import.meta.url));

/** All that `npm test` installs. */
export const QUICK_RUNNERS = ['vitest4', 'jest30'];

export const TAGS = [
  ...RUNNERS.map((name) => ({ name, description: `It starts the runner in test/runners/${name}.` })),
  { name: 'more', description: 'It is slow, needs another program, or repeats a behaviour in another setting.' },
  { name: 'either', description: 'What it checks is the same code under either runner, and Jest starts faster.' },
];

const MORE = ['more', ...RUNNERS.filter((name) => !QUICK_RUNNERS.includes(name)), '(vitest4 && either)'].join(' || ');

/** By Vitest's `--mode`. Any other mode runs both. */
export const LANES = { test: [`!(${MORE})`], more: [MORE] };
