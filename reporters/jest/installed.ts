/** The Jest that is running, which need not be the one that this package would resolve. */
import { createRequire } from 'node:module';
import type { Config, Test, TestContext } from '@jest/reporters';

interface SearchSource {
  isTestFilePath(path: string): boolean;
  getTestPaths(config: Config.GlobalConfig, ...rest: unknown[]): Promise<{ tests: Test[] }>;
}

interface Packages {
  readonly '@jest/core': {
    readonly SearchSource: { new (context: Partial<TestContext>): SearchSource; readonly prototype: SearchSource };
  };
  readonly 'jest-config': {
    readConfig(...args: unknown[]): Promise<{ projectConfig: Config.ProjectConfig }>;
  };
}

export function running<Name extends keyof Packages>(name: Name): Packages[Name] | undefined {
  const { cache } = createRequire(import.meta.url);
  const path = Object.keys(cache).find((key) => key.replaceAll('\\', '/').endsWith(`/${name}/build/index.js`));
  return path === undefined ? undefined : (cache[path]?.exports as Packages[Name]);
}

/** What follows a flag on Jest's command line, for the flags that its config does not keep. */
export function flagValue(name: string): string | undefined {
  const { argv } = process;
  const flag = (name.length > 1 ? '--' : '-') + name.toLowerCase();
  const index = argv.findIndex((word) => word.replace(/=.*|(?<=\w)-/gs, '').toLowerCase() === flag);
  return index < 0 ? undefined : (/=(.*)/s.exec(argv[index]!)?.[1] ?? argv[index + 1] ?? '');
}
