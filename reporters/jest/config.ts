import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import { types } from 'node:util';
import type { Config } from '@jest/reporters';
import { messages } from '../../src/messages/catalogue.js';
import { errorMessage, InputError } from '../../src/messages/error.js';
import type { UserOptions } from '../../src/project/options.js';
import { warn } from '../../src/report/sinks.js';
import { isStartedByCommand } from '../../src/run/gate/command-request.js';
import { watchForFalseStart } from '../../src/run/gate/exit.js';
import { joinSearch } from './coverage.js';
import { flagValue } from './installed.js';

type Named = string | readonly [string, unknown];

const BUILT_IN = ['agent', 'default', 'github-actions', 'summary'];

/**
 * A config's `reporters` replace those of its preset. This placeholder stands for the preset's until Jest knows its
 * root, from which the preset is found.
 */
function placeholderFor(preset: string): Named {
  return ['default', { qmexpectPreset: preset }];
}

function reportersOf(preset: string, rootDir: string): Config.ReporterConfig[] | undefined {
  const require = createRequire(join(rootDir, 'package.json'));
  const rooted = (name: string): string => name.replace(/^<rootDir>[\\/]?/, () => join(rootDir, '/'));
  const path = rooted(preset);
  const stems = path.startsWith('.') || isAbsolute(path) ? [path, `${path}/jest-preset`] : [`${path}/jest-preset`];
  const [file] = stems
    .flatMap((stem) => ['', '.json', '.js', '.cjs', '.mjs'].map((extension) => stem + extension))
    .flatMap((candidate) => {
      try {
        return require.resolve(candidate);
      } catch {
        return [];
      }
    });
  const loaded = require(file ?? stems[0]!) as { reporters?: Named[]; default?: { reporters?: Named[] } };
  return (loaded.default ?? loaded).reporters?.map((reporter) => {
    const [name, options] = typeof reporter === 'string' ? [reporter, {}] : reporter;
    return [BUILT_IN.includes(name) ? name : require.resolve(rooted(name)), options as Record<string, unknown>];
  });
}

/**
 * Puts the preset's reporters in the placeholder's place. Relies on `_setupReporters` in @jest/core's TestScheduler.ts,
 * which constructs ours before it reads the rest of the list.
 */
export function replacePlaceholder({ reporters = [], rootDir }: Config.GlobalConfig): void {
  const index = reporters.findIndex(([, options]) => typeof options?.qmexpectPreset === 'string');
  const preset = reporters[index]?.[1].qmexpectPreset as string | undefined;
  if (preset === undefined) return;
  try {
    reporters.splice(index, 1, ...(reportersOf(preset, rootDir) ?? [['default', {}]]));
  } catch (error) {
    throw new InputError(messages.presetUnreadable({ preset, detail: errorMessage(error) }));
  }
}

const NAME = 'qmexpect/jest';

function add(config: object, options: UserOptions): object {
  const own = config as { reporters?: Named[]; preset?: string };
  const preset = flagValue('preset') ?? own.preset;
  const reporters = own.reporters ?? [preset ? placeholderFor(preset) : 'default'];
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
  if (hasWarned || isStartedByCommand() || flagValue('reporters') === undefined) return;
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
