/**
 * A test's full name decides its lane. One that names another version of a runner, or holds `[more]`, belongs to
 * `npm run test:more`, and every other to `npm test`. Vitest's `-t` replaces the lane.
 */
const MORE = String.raw`vitest3|vitest5|jest29|\[more\]`;

export const LANES = { quick: new RegExp(`^(?![^]*(?:${MORE}))`), more: new RegExp(MORE) };

/** All that the quick lane installs. */
export const QUICK_RUNNERS = ['vitest4', 'jest30'];
