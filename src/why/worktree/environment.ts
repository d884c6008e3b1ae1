import { delimiter, sep } from 'node:path';

/** Variables through which a package manager, a shell or CI tells where the project is. */
const PLACES = [
  'PWD',
  'INIT_CWD',
  'NODE_PATH',
  'npm_config_local_prefix',
  'npm_package_json',
  'PATH',
  'GITHUB_WORKSPACE',
  'CI_PROJECT_DIR',
];

/** A path or an argument, with `to` wherever it names the folder `from`. */
export function moved(text: string, from: string, to: string): string {
  return (text + sep).replaceAll(from + sep, () => to + sep).slice(0, -1);
}

/** Points the variables that children inherit at another checkout, until the returned function is called. */
export function moveEnvironment(from: string, to: string): () => void {
  const before = PLACES.flatMap((name) => (process.env[name] ? [[name, process.env[name]] as const] : []));
  for (const [name, value] of before) {
    // A tool that lives in an ignored folder is not in the other checkout.
    const move = (path: string): string => (name !== 'PATH' || path.endsWith('.bin') ? moved(path, from, to) : path);
    process.env[name] = value.split(delimiter).map(move).join(delimiter);
  }
  // Before it runs a script, pnpm 12 would install through our links, into the user's own packages.
  process.env.pnpm_config_verify_deps_before_run = 'false';
  return () => void Object.assign(process.env, Object.fromEntries(before));
}
