/**
 * A test's full name decides its lane. `npm run test:more` has those that hold
 * - another version of a runner, or any of Playwright,
 * - `[more]`: it needs another program, or only checks a fixture or repeats a behaviour in another setting,
 * - both `vitest4` and `[either]`: what it checks is the same code under either runner, and Jest starts faster.
 * `npm test` has all the rest. Vitest's `-t` replaces the lane.
 */
const MORE = String.raw`[^]*(?:vitest3|vitest5|jest29|playwright\d|\[more\])|(?=[^]*vitest4)[^]*\[either\]`;

export const LANES = { quick: new RegExp(`^(?!${MORE})`), more: new RegExp(`^(?:${MORE})`) };

/** All that the quick lane installs. */
export const QUICK_RUNNERS = ['vitest4', 'jest30'];
