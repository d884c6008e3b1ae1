import { types } from 'node:util';
import { watchForFalseStart } from '../../src/gate/false-start.js';
import { isHandedOff } from '../../src/gate/handoff.js';
import { messages } from '../../src/messages/catalogue.js';
import { warn } from '../../src/output/sinks.js';
import type { UserOptions } from '../../src/project/options.js';
import { flagValue } from './installed.js';
import { type Named, standInFor } from './presets.js';
import { joinSearch } from './selection.js';

const NAME = 'qmexpect/jest';

function add(config: object, options: UserOptions): object {
  const own = config as { reporters?: Named[]; preset?: string };
  const preset = flagValue('preset') ?? own.preset;
  const reporters = own.reporters ?? [preset ? standInFor(preset) : 'default'];
  const isOurs = (reporter: Named): boolean => (typeof reporter === 'string' ? reporter : reporter[0]) === NAME;
  const earlier = reporters.find((reporter) => isOurs(reporter) && typeof reporter !== 'string')?.[1] as
    UserOptions | undefined;
  return {
    ...config,
    reporters: [[NAME, { ...earlier, ...options }], ...reporters.filter((reporter) => !isOurs(reporter))],
  };
}

let hasWarned = false;

/** Jest lays its command line over the config, and an editor names its own reporter there. */
function warnIfReplaced(): void {
  if (hasWarned || isHandedOff() || flagValue('reporters') === undefined) return;
  hasWarned = true;
  if (!process.argv.some((arg) => arg.endsWith(NAME))) warn(messages.reportersReplaced());
}

function gated(config: unknown, options: UserOptions): unknown {
  if (typeof config === 'function')
    return async (...args: unknown[]) => gated(await (config as (...args: unknown[]) => unknown)(...args), options);
  const form = (config ?? {}) as { then?: unknown; default?: unknown; __esModule?: boolean };
  if (typeof form.then === 'function') return Promise.resolve(form).then((settled) => gated(settled, options));
  const isModule = form.__esModule || types.isModuleNamespaceObject(form);
  return isModule && form.default ? gated(form.default, options) : add(form, options);
}

/**
 * The config with the gate as its first reporter, which brings the in-worker part with it. The environment, the preset
 * and the other reporters stay. A promise of a config works too, as does a function that makes one.
 */
export function withQmexpect<Config extends object>(config: Config, options: UserOptions = {}): Config {
  watchForFalseStart(options);
  joinSearch();
  warnIfReplaced();
  return gated(config, options) as Config;
}
