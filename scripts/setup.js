// Installs each named package folder whose lock file has changed since it was last installed, then builds.
// A folder that is no package stands for the folders in it, since the shell of Windows expands no `*`.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const packagesIn = (folder) =>
  existsSync(join(folder, 'package.json')) ? [folder] : readdirSync(folder).map((name) => join(folder, name));

for (const folder of process.argv.slice(2).flatMap(packagesIn)) {
  const lock = readFileSync(join(folder, 'package-lock.json'), 'utf8');
  const stamp = join(folder, 'node_modules', '.installed-lock');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) continue;
  console.log(`Installing ${folder}`);
  execSync('npm ci --no-audit --no-fund --loglevel=error', { cwd: folder, stdio: 'inherit' });
  writeFileSync(stamp, lock);
}
await import('./build.js');
