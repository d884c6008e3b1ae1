import { SEPARATOR, splitProject } from './id.js';

/**
 * Whether `id` is the test `label`, or lies in the folder, file or suite of that name. The empty label holds
 * everything. A label without a project holds in every project.
 */
export function inSuite(id: string, label: string): boolean {
  const [wanted, suite] = splitProject(label);
  const [project, rest] = splitProject(id);
  if (wanted && wanted !== project) return false;
  if (suite === '' || rest === suite || rest.startsWith(suite + SEPARATOR)) return true;
  return !suite.includes(SEPARATOR) && rest.startsWith(suite.endsWith('/') ? suite : `${suite}/`);
}
