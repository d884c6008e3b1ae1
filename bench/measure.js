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

/** The arguments of `spawn` for a side. */
export function commandOf({ args, cwd, env }, options) {
  const how = {
    cwd,
    env: { PATH: process.env.PATH, NO_COLOR: '1', ...env },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  };
  return [process.execPath, ['--require', PROBE, ...args], { ...how, ...options }];
}

/** A side that did not do its work must not be timed as if it had. */
export function sampleOf({ args, exit = 0 }, wall, { status, output: [, , errors, probed] }) {
  if (![exit].flat().includes(status))
    throw new Error(`${args.join(' ')} exited with ${status}:\n${String(errors).slice(-2000)}`);
  return { wall, ...JSON.parse(String(probed)) };
}

function once(side) {
  side.before?.();
  const started = performance.now();
  const child = spawnSync(...commandOf(side, { maxBuffer: 2 ** 30 }));
  return sampleOf(side, performance.now() - started, child);
}

/** A side's ratio is the median of its ratios to the first side within each round, so that a slow minute slows both alike. */
export function rowsOf(samples) {
  const [first] = Object.values(samples);
  return Object.entries(samples).map(([name, own]) => {
    const ratios = own.map(({ wall }, round) => wall / first[round].wall);
    return {
      name,
      wall: median(own.map(({ wall }) => wall)),
      ratio: median(ratios),
      margin: margin(ratios),
      megabytes: Math.max(...own.map(({ megabytes }) => megabytes)),
      inside: median(own.map(({ inside }) => inside)),
    };
  });
}

/** Runs every side once to warm up, then `rounds` times, in an order that turns round each time. */
export function compare(sides, rounds) {
  const names = Object.keys(sides);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (const name of names) once(sides[name]);
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) samples[name].push(once(sides[name]));
  }
  return rowsOf(samples);
}
