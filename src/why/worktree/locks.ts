/** Whether the packages that are installed today are those of another commit. */
import { readManifestIfAny } from '../../project/root.js';

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'] as const;

type Section = (typeof SECTIONS)[number];

export interface Package {
  readonly name: string | undefined;
  /** All that it depends on, in whatever way. */
  readonly needs: ReadonlyMap<string, string>;
  readonly scripts: Readonly<Record<string, string>>;
}

/** An old commit or a test's fixture may have a package.json that cannot be read, which counts as empty. */
export function readPackage(folder: string, sections: readonly Section[] = SECTIONS): Package {
  const manifest = readManifestIfAny(folder) as { name?: string; scripts?: object } & Partial<Record<Section, object>>;
  const needs = sections.flatMap((section) => Object.entries(manifest[section] ?? {}));
  return {
    name: manifest.name,
    needs: new Map(needs.map(([name, version]) => [name, String(version)])),
    scripts: { ...manifest.scripts },
  };
}

/** By lock file, the command that installs what it says. */
export const LOCK_FILES: Readonly<Record<string, readonly string[]>> = {
  'pnpm-lock.yaml': ['pnpm', 'install', '--frozen-lockfile', '--prefer-offline'],
  'yarn.lock': ['yarn', 'install', '--frozen-lockfile'],
  'npm-shrinkwrap.json': ['npm', 'ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund'],
  'package-lock.json': ['npm', 'ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund'],
  'bun.lock': ['bun', 'install', '--frozen-lockfile'],
  'bun.lockb': ['bun', 'install', '--frozen-lockfile'],
};

type Packages = Readonly<Record<string, { version?: string; integrity?: string; resolved?: string }>>;

function npmPackages(text: string): Map<string, string> | undefined {
  let packages: Packages | undefined;
  try {
    ({ packages } = JSON.parse(text) as { packages?: Packages });
  } catch {
    return undefined;
  }
  const installed = Object.entries(packages ?? {}).filter(([path]) => /(?:^|\/)node_modules\/(?!qmexpect$)/.test(path));
  return packages && new Map(installed.map(([path, one]) => [path, `${one.version} ${one.integrity ?? one.resolved}`]));
}

/** Each line with those that it is indented under, which serves for YAML and for Yarn's own format. */
function statements(text: string): Set<string> {
  const above: string[] = [];
  const lines = text.split(/\r?\n/).filter((line) => !/^\s*(?:#|$)/.test(line));
  return new Set(
    lines.map((line) => {
      const depth = line.search(/\S/);
      above.length = depth;
      above[depth] = line.trim().replace(/,$/, '');
      return above.join('\n');
    }),
  );
}

/** Whether today's lock file only adds to the old one. Adopting qmexpect, or any other package, needs no install. */
export function lockCovers(today: string, old: string): boolean {
  if (today === old) return true;
  const [is, was] = [npmPackages(today), npmPackages(old)];
  if (!is || !was) {
    const said = statements(today);
    return [...statements(old)].every((statement) => said.has(statement));
  }
  // A second copy of a package may hide the first from some of those that use it.
  const nameOf = (path: string): string => path.split('node_modules/').at(-1)!;
  const names = new Set([...was.keys()].map(nameOf));
  const hides = (path: string): boolean => {
    const holder = path.slice(0, -`/node_modules/${nameOf(path)}`.length);
    return names.has(nameOf(path)) && (was.has(holder) || !is.has(holder));
  };
  return (
    [...was].every(([path, version]) => is.get(path) === version) &&
    ![...is.keys()].some((path) => !was.has(path) && hides(path))
  );
}
