// Loaded into each measured process. At exit it reports the peak memory, and the time that was counted as ours.
const { writeSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

let inside;

/** Counts the time that `action` takes, until its promise settles if it returns one. */
globalThis.timed = (action) => {
  const started = performance.now();
  const stop = () => (inside = (inside ?? 0) + performance.now() - started);
  const outcome = action();
  if (outcome instanceof Promise) return outcome.finally(stop);
  stop();
  return outcome;
};

// A process that the measured one starts may inherit this file, but not the pipe.
if (isMainThread && !process.env.MEASURED) {
  process.env.MEASURED = 'true';
  process.prependListener('exit', () =>
    writeSync(3, JSON.stringify({ megabytes: process.resourceUsage().maxRSS / 1024, inside })),
  );
}
