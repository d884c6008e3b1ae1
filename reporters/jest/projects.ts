import type { Config, Test } from '@jest/reporters';
import { fileId } from '../../src/result/id.js';
import { pathFrom } from '../../src/result/paths.js';
import { flagValue, running } from './installed.js';

type Project = Config.ProjectConfig;

const nameOf = ({ displayName }: Pick<Project, 'displayName'>): string => displayName?.name ?? '';

/** The projects as the config has them, without what flags have changed. One that cannot be read is left out. */
export async function configuredProjects(config: Config.GlobalConfig, root: string): Promise<Project[]> {
  const configs = running('jest-config');
  if (!configs) return [];
  // Jest has already said what it has to say about these configs.
  const { warn } = console;
  Object.assign(console, { warn: () => {} });
  const read = await Promise.allSettled(
    config.projects?.length
      ? config.projects.map((project, index) => configs.readConfig({}, project, true, root, index, true))
      : [configs.readConfig({ config: flagValue('config') ?? flagValue('c') }, process.cwd())],
  );
  Object.assign(console, { warn });
  return read.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value.projectConfig : []));
}

/** Reporters are told of a project only as its files start, which is too late to know whether another has its name. */
function mayShareNames(config: Config.GlobalConfig): boolean {
  const projects: unknown[] = config.projects ?? [];
  const names = projects.map((project) => (project as { displayName?: unknown }).displayName);
  const distinct = new Set(names.map((name) => (typeof name === 'object' ? (name as { name?: string })?.name : name)));
  return projects.length > 1 && (distinct.size < projects.length || distinct.has(undefined));
}

/**
 * Returns a function that gives the id of a test file. Where projects of one name, or of none, share a file, its ids
 * name them by their place in the config.
 */
export async function fileIds(config: Config.GlobalConfig, root: string): Promise<(test: Test) => string> {
  const SearchSource = running('@jest/core')?.SearchSource;
  const projects = SearchSource && mayShareNames(config) ? await configuredProjects(config, root) : [];
  const searches = new Map(projects.map((project) => [project, new SearchSource!({ config: project })]));
  const owners = new Map<string, string>();

  return ({ path, context: { config: own } }) => {
    const file = pathFrom(root, path);
    const name = nameOf(own);
    const twins = projects.filter((other) => nameOf(other) === name && searches.get(other)!.isTestFilePath(path));
    const rank = twins.length > 1 ? twins.findIndex(({ id }) => id === own.id) : -1;
    const place = name ? (rank > 0 ? `${name}-${rank + 1}` : name) : String(projects.indexOf(twins[rank]!) + 1);
    const id = fileId(file, rank < 0 ? name : place);
    if (!owners.has(id)) owners.set(id, own.id);
    // Two projects that could not be read beforehand may have the same name and file. Their ids must still differ.
    return owners.get(id) === own.id ? id : fileId(file, `${name || 'project'}-${own.id.slice(0, 6)}`);
  };
}
