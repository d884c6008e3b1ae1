/** How the hook gets into every Node process of a script, and out again before the tests run. */
import { delimiter } from 'node:path';

/** Holds a `Trap` as JSON. */
export const TRAP_VARIABLE = '__QMEXPECT_SCRIPT';

export interface Trap {
  /** Where the command listens. */
  readonly socket: string;
  /** The part of `NODE_OPTIONS` that loads the hook. */
  readonly flag: string;
  /** A folder whose `node` adds that flag, for a script in which the shell sets `NODE_OPTIONS` anew. */
  readonly shims: string;
}

type Env = NodeJS.ProcessEnv;

function keyOf(env: Env, name: string): string {
  return (process.platform === 'win32' && Object.keys(env).find((key) => key.toUpperCase() === name)) || name;
}

export function withoutTrap(env: Env, { flag, shims }: Trap): Env {
  const [path, options] = [keyOf(env, 'PATH'), keyOf(env, 'NODE_OPTIONS')];
  const clean = {
    ...env,
    [TRAP_VARIABLE]: undefined,
    [options]: env[options]?.replaceAll(flag, '').trim() || undefined,
    [path]: env[path]
      ?.split(delimiter)
      .filter((folder) => folder !== shims)
      .join(delimiter),
  };
  return Object.fromEntries(Object.entries(clean).filter(([, value]) => value !== undefined));
}

export function withTrap(given: Env, trap: Trap): Env {
  const env = withoutTrap(given, trap);
  const [path, options] = [keyOf(env, 'PATH'), keyOf(env, 'NODE_OPTIONS')];
  return {
    ...env,
    [TRAP_VARIABLE]: JSON.stringify(trap),
    [options]: `${env[options] ?? ''} ${trap.flag}`.trim(),
    ...(env[path] !== undefined && { [path]: trap.shims + delimiter + env[path] }),
  };
}
