import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const PROBE = fileURLToPath(new URL('probe.cjs', import.meta.url));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Twice the standard error of the mean, which the true value is within about 19 times in 20. */
function margin(values) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return 2 * Math.sqrt(squares / values.length / (values.length - 1)) || 0;
}

function once({ args, cwd, env, exit = 0, before }) {
  before?.();
  const started = performance.now();
  const child = spawnSync(process.execPath, ['--require', PROBE, ...args], {
    cwd,
    env: { PATH: process.env.PATH, NO_COLOR: '1', ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 2 ** 30,
  });
  const wall = performance.now() - started;
  // A side that did not do its work must not be timed as if it had.
  if (![exit].flat().includes(child.status))
    throw new Error(`${args.join(' ')} exited with ${child.status}:\n${String(child.stderr).slice(-2000)}`);
  return { wall, ...JSON.parse(String(child.output[3])) };
}

/**
 * Runs every side once to warm up, then `rounds` times, in an order that turns round each time. A side's ratio
 * is the median of its ratios to the first side within each round, so that a slow minute slows both alike.
 */
export function compare(sides, rounds) {
  const names = Object.keys(sides);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (const name of names) once(sides[name]);
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) samples[name].push(once(sides[name]));
  }
  return names.map((name) => {
    const ratios = samples[name].map(({ wall }, round) => wall / samples[names[0]][round].wall);
    return {
      name,
      wall: median(samples[name].map(({ wall }) => wall)),
      ratio: median(ratios),
      margin: margin(ratios),
      megabytes: Math.max(...samples[name].map(({ megabytes }) => megabytes)),
      inside: median(samples[name].map(({ inside }) => inside)),
    };
  });
}
