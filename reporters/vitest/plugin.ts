import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { UserOptions } from '../../src/project/options.js';
import { watchForFalseStart } from '../../src/run/gate/exit.js';
import { isGate, QmexpectReporter } from './reporter.js';

/** Vitest's options, as far as the plugin reads them. */
interface TestOptions {
  /** From the command line, where they replace those of the config. */
  reporter?: string | string[];
  reporters?: unknown;
  projects?: unknown;
  workspace?: unknown;
  resolvedProjects?: unknown;
}

interface Server {
  readonly config: { readonly root: string; readonly test?: TestOptions; readonly _vitest?: TestOptions };
}

interface VitestContext {
  readonly vitest: { readonly config: { readonly reporters: unknown[] }; readonly vite: Configured };
  readonly project: { readonly vite: Configured };
}

interface Configured {
  readonly config: { readonly configFile?: string | undefined };
}

/** A Vite plugin. Its hooks are left untyped so that it fits whichever version of Vite the project has. @public */
export interface QmexpectPlugin {
  readonly name: string;
}

function hasProjects({ projects, workspace }: TestOptions, root: string): boolean {
  return (
    Boolean(projects ?? workspace) || readdirSync(root).some((name) => /^vitest\.(?:workspace|projects)\./.test(name))
  );
}

/** What Vitest 3 and 4 would make of the options. */
function intendedReporters({ reporter = [], reporters = [] }: TestOptions): unknown[] {
  const configured: unknown[] = Array.isArray(reporters) ? reporters : [reporters];
  const named = [...new Set([reporter].flat())].map(
    (name) =>
      configured.find((other) => Array.isArray(other) && other[0] === name) ??
      (/^\.\.?\//.test(name) ? resolve(name) : name),
  );
  if (named.length > 0) return named;
  if (configured.length > 0) return configured;
  return process.env.GITHUB_ACTIONS === 'true' ? ['default', 'github-actions'] : ['default'];
}

/** Gates every run of this config, whichever reporters it or the command line names. */
export function qmexpect(options: UserOptions = {}): QmexpectPlugin {
  watchForFalseStart(options);
  const plugin = {
    name: 'qmexpect',

    configureVitest({ vitest, project }: VitestContext): void {
      if (vitest.config.reporters.some(isGate)) return;
      // A package's own options do not govern a run of the whole workspace.
      const own = project.vite.config.configFile === vitest.vite.config.configFile;
      vitest.config.reporters.unshift(new QmexpectReporter(own ? options : {}));
    },

    // `configureVitest` fires for projects only, and a root config that lists projects is not one.
    // Relies on where Vitest's src/node/plugins/index.ts keeps the root's options until it resolves them.
    configureServer: {
      order: 'pre',
      handler({ config }: Server): void {
        const { test, _vitest: pending } = config;
        if (test?.resolvedProjects && Array.isArray(test.reporters)) {
          if (!test.reporters.some(isGate)) test.reporters.unshift(new QmexpectReporter(options));
        } else if (pending && hasProjects(pending, config.root)) {
          pending.reporters = [new QmexpectReporter(options), ...intendedReporters(pending)];
          delete pending.reporter;
        }
      },
    },
  };
  return plugin;
}
