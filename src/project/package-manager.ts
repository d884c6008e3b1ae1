import { detect } from 'package-manager-detector/detect';
import { printCommandsFor } from '../messages/shell.js';

/** The one that the package or its workspace names, or else that installed it, or else whose lock file it has. */
export async function packageManager(cwd: string): Promise<string> {
  const strategies = ['packageManager-field', 'devEngines-field', 'install-metadata', 'lockfile'] as const;
  const found = await detect({ cwd, strategies: [...strategies] });
  return found && ['pnpm', 'yarn', 'bun'].includes(found.name) ? found.name : 'npm';
}

/** A manifest that cannot be read is reported by whoever needs it. */
export async function wordCommandsFor(root: string): Promise<void> {
  printCommandsFor(await packageManager(root).catch(() => 'npm'));
}

/**
 * Our arguments as they were typed. Yarn 1 drops the first `--` and the flags before it, so `yarn qmexpect run --strict -- a.js`
 * would not be strict, but it keeps the whole line in a variable. Later versions hand on the `--` of `yarn qmexpect -- run`.
 */
export function argumentsAsTyped(args: readonly string[]): readonly string[] {
  let line: readonly string[] = [];
  try {
    line = [...(JSON.parse(process.env.npm_config_argv ?? '') as { original: string[] }).original];
  } catch {
    // Another package manager has started us.
  }
  const typed = line.includes('qmexpect') ? line.slice(line.indexOf('qmexpect') + 1) : [];
  // A command that one of ours starts has arguments of its own.
  if (typed.length > 0) delete process.env.npm_config_argv;
  const whole = typed.includes('--') && args.every((arg) => typed.includes(arg)) ? typed : args;
  return whole[0] === '--' ? whole.slice(1) : whole;
}
