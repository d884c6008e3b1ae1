import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

/** A temporary copy of the files that git tracks. It shares what is installed, but for the package folders in `apart`. */
export function copyCheckout(apart = []) {
  const copy = mkdtempSync(join(tmpdir(), 'qmexpect-copy-'));
  for (const name of execFileSync('git', ['ls-files', '-z']).toString().split('\0').filter(Boolean)) {
    cpSync(name, join(copy, name));
    const modules = join(dirname(name), 'node_modules');
    if (basename(name) === 'package-lock.json' && existsSync(modules) && !apart.includes(dirname(name)))
      symlinkSync(resolve(modules), join(copy, modules));
  }
  return copy;
}
