import { watchForFalseStart } from '../../src/gate/false-start.js';
import type { UserOptions } from '../../src/project/options.js';

const NAME = 'qmexpect/jest';

type Named = string | readonly [string, unknown];

function add<Config extends object>(config: Config, options: UserOptions): Config {
  const { reporters = ['default'] } = config as { reporters?: Named[] };
  const isOurs = (reporter: Named): boolean => (typeof reporter === 'string' ? reporter : reporter[0]) === NAME;
  const earlier = reporters.find((reporter) => isOurs(reporter) && typeof reporter !== 'string')?.[1] as
    UserOptions | undefined;
  return {
    ...config,
    reporters: [[NAME, { ...earlier, ...options }], ...reporters.filter((reporter) => !isOurs(reporter))],
  };
}

/**
 * The config with the gate as its first reporter, which brings the in-worker part with it. The environment,
 * the preset and the other reporters stay. A function that makes a config, as `next/jest` returns, works too.
 */
export function withQmexpect<Config extends object>(config: Config, options: UserOptions = {}): Config {
  watchForFalseStart();
  if (typeof config !== 'function') return add(config, options);
  return (async (...args: unknown[]) =>
    add(await (config as (...args: unknown[]) => Promise<object>)(...args), options)) as Config;
}
