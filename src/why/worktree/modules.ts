/** Today's installed packages, laid out for a worktree so that no way through them leads back to today's source. */
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { isWithin } from '../../result/paths.js';
import { ALL_RUNNERS } from '../../runners/registry.js';
import { readPackage } from './locks.js';

/** What the runners and bundlers write. A link would let an experiment write there. */
const CACHES = ['.cache', '.tmp', ...ALL_RUNNERS.flatMap(({ caches }) => caches)];
const AT_RUN_TIME = ['dependencies', 'optionalDependencies', 'peerDependencies'] as const;

/** What stands in the worktree for one path of today's: a copy, a link to today's, or a link to the worktree's own. */
export type Counterpart = { readonly kind: 'copy' } | { readonly kind: 'shared' | 'own'; readonly target: string };

/** The paths of the entries in a node_modules, scoped packages included. A dangling link is none. */
function entriesOf(modules: string): string[] {
  if (!statSync(modules, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(modules)
    .flatMap((name) => (name.startsWith('@') ? entriesOf(join(modules, name)) : join(modules, name)))
    .filter((path) => existsSync(path));
}

function nameOf(entry: string): string {
  return entry.split(`${sep}node_modules${sep}`).at(-1)!.replace(sep, '/');
}

function dependenciesOf(folder: string): string[] {
  return [...readPackage(folder, AT_RUN_TIME).needs.keys()].flatMap((name) => {
    for (let above = folder; above !== dirname(above); above = dirname(above))
      if (existsSync(join(above, 'node_modules', name))) return join(above, 'node_modules', name);
    return [];
  });
}

/** Returns a function that gives the folder of the repository that an entry links to or was copied from, if any. */
function ownSources(top: string, packages: readonly string[]): (entry: string) => string | undefined {
  const manifests = packages.map((folder) => ({ folder, ...readPackage(folder) }));
  const byName = new Map(manifests.map(({ name, folder }) => [name, folder]));
  const copied = new Set(
    manifests.flatMap(({ needs }) => [...needs].flatMap(([name, from]) => (/^file:.*(?<!gz)$/.test(from) ? name : []))),
  );
  return (entry) => {
    const real = realpathSync.native(entry);
    // The gate is today's at every commit, even where the repository is that of qmexpect.
    if (!isWithin(top, real) || nameOf(entry) === 'qmexpect') return undefined;
    if (!relative(top, real).split(sep).includes('node_modules')) return real;
    return copied.has(nameOf(entry)) || /[@\\/]file\+/.test(real) ? byName.get(nameOf(entry)) : undefined;
  };
}

/** The real folders of the installed packages that need one of the repository's own, however indirectly. */
function leadingBack(top: string, entries: readonly string[], sourceOf: (entry: string) => unknown): Set<string> {
  const users = new Map<string, string[]>();
  const found = new Set<string>();
  const pending = new Set(entries.filter((entry) => !sourceOf(entry)).map((entry) => realpathSync.native(entry)));
  for (const folder of pending) {
    for (const entry of isWithin(top, folder) && folder.includes('node_modules') ? dependenciesOf(folder) : []) {
      const real = realpathSync.native(entry);
      if (sourceOf(entry)) found.add(folder);
      else {
        pending.add(real);
        users.set(real, [...(users.get(real) ?? []), folder]);
      }
    }
  }
  for (const folder of found) for (const user of users.get(folder) ?? []) found.add(user);
  return found;
}

/**
 * For each path in these node_modules folders, what the worktree gets in its place. `packages` are the repository's
 * own. All paths are absolute.
 */
export function planModules(
  top: string,
  folders: readonly string[],
  packages: readonly string[],
): Map<string, Counterpart> {
  const sourceOf = ownSources(top, packages);
  const direct = folders.flatMap(entriesOf).filter((entry) => !basename(entry).startsWith('.'));
  // Node resolves from where a package really is, so one that needs the workspace must be copied into the worktree.
  const copies = direct.some(sourceOf) ? leadingBack(top, direct, sourceOf) : new Set<string>();
  const plan = new Map<string, Counterpart>();
  const stores: string[] = [];
  const pending = new Set(folders);

  for (const modules of pending) {
    for (const entry of entriesOf(modules).filter((path) => !CACHES.some((cache) => nameOf(path).startsWith(cache)))) {
      const [real, source] = [realpathSync.native(entry), sourceOf(entry)];
      if (basename(entry) === '.pnpm') {
        stores.push(entry);
        pending.add(join(entry, 'node_modules'));
      } else if (basename(entry) === '.bin' || statSync(real).isFile()) plan.set(entry, { kind: 'copy' });
      else if (source) plan.set(entry, { kind: 'own', target: source });
      else if (copies.has(real)) {
        plan.set(entry, { kind: 'own', target: real }).set(real, { kind: 'copy' });
        pending.add(join(real, 'node_modules')).add(real.slice(0, -nameOf(real).length - 1));
      } else plan.set(entry, { kind: 'shared', target: real });
    }
  }
  // pnpm's commands reach their packages through its store.
  for (const entry of stores.flatMap((store) => readdirSync(store).map((name) => join(store, name)))) {
    const untouched = basename(entry) !== 'node_modules' && !pending.has(join(entry, 'node_modules'));
    if (untouched && statSync(entry).isDirectory()) plan.set(entry, { kind: 'shared', target: entry });
  }
  return plan;
}
