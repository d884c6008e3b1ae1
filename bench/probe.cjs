// Loaded into each measured process. At exit it reports the peak memory, and the time that was counted as ours.
const { writeSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

let inside;

/** Counts the time that `action` takes, until its promise settles if `awaited`. */
globalThis.timed = (action, awaited = true) => {
  const started = performance.now();
  const stop = () => (inside = (inside ?? 0) + performance.now() - started);
  const outcome = action();
  if (awaited && outcome instanceof Promise) return outcome.finally(stop);
  stop();
  return outcome;
};

/** Counts the time inside each hook of a reporter class. */
globalThis.timeHooks = ({ prototype }) => {
  for (const name of Object.getOwnPropertyNames(prototype).filter((key) => /^on|^getLastError/.test(key))) {
    const hook = prototype[name];
    prototype[name] = function (...args) {
      // Vitest's other reporters print while our last hook waits for its turn.
      if (name !== 'onTestRunEnd') return timed(() => hook.apply(this, args));
      const ending = timed(() => hook.apply(this, args), false);
      return new Promise((resolve) => process.nextTick(() => resolve(timed(() => ending))));
    };
  }
};

if (isMainThread && !process.send) {
  process.prependListener('exit', () =>
    writeSync(3, JSON.stringify({ megabytes: process.resourceUsage().maxRSS / 1024, inside })),
  );
}
