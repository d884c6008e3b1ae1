/** A config's `reporters` replace those of its preset, so adding the gate to a config without any would drop them. */
import { createRequire } from 'node:module';
import { isAbsolute, join } from 'node:path';
import type { Config } from '@jest/reporters';
import { messages } from '../../src/messages/catalogue.js';
import { errorMessage, InputError } from '../../src/messages/error.js';

export type Named = string | readonly [string, unknown];

const BUILT_IN = ['agent', 'default', 'github-actions', 'summary'];

/** Holds the place of the preset's reporters until Jest has worked out the root, from which a preset is found. */
export function standInFor(preset: string): Named {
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

/** For a reporter's constructor to call: Jest has yet to read the rest of the list. */
export function replaceStandIn({ reporters = [], rootDir }: Config.GlobalConfig): void {
  const index = reporters.findIndex(([, options]) => typeof options?.qmexpectPreset === 'string');
  const preset = reporters[index]?.[1].qmexpectPreset as string | undefined;
  if (preset === undefined) return;
  try {
    reporters.splice(index, 1, ...(reportersOf(preset, rootDir) ?? [['default', {}]]));
  } catch (error) {
    throw new InputError(messages.presetUnreadable({ preset, detail: errorMessage(error) }));
  }
}
