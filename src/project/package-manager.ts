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
