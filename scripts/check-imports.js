// Imports point one way. A folder may import from its own tier and from those below it, and no chain of
// imports may lead back to where it began, even if it carries only types.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const TIERS = [
  ['src/runners'],
  ['src/messages'],
  ['src/fields'],
  ['src/result'],
  ['src/expectations'],
  ['src/verdict'],
  ['src/formats', 'src/update'],
  ['src/project'],
  ['src/report'],
  ['src/run'],
  ['src/why'],
  ['src/check', 'src/gui'],
  ['reporters/vitest', 'reporters/jest', 'reporters/playwright', 'src/cli', 'src/index', 'src/context'],
];
const MAY_NAME_RUNNERS = /^(?:reporters|src\/runners|src\/formats)\/|^src\/messages\/texts\/formats/;
const WITHOUT_IO = ['src/expectations', 'src/verdict', 'src/update'];

const folderOf = (path) =>
  TIERS.flat().find((folder) => path.startsWith(`${folder}/`) || path.startsWith(`${folder}.`));
const tierOf = (folder) => TIERS.findIndex((tier) => tier.includes(folder));

function objection(file, specifier) {
  const from = folderOf(file);
  if (!from) return 'is in no tier';
  if (/^(?:vitest|jest|@jest\/|@playwright\/)/.test(specifier) && !from.startsWith('reporters/'))
    return 'knows a runner';
  if (specifier.startsWith('node:') && WITHOUT_IO.includes(from)) return 'must do no I/O';
  const to = specifier.startsWith('.') && folderOf(posix.join(posix.dirname(file), specifier));
  if (!to || to === from) return undefined;
  if (tierOf(to) > tierOf(from)) return 'imports upward';
  return tierOf(to) === TIERS.length - 1 ? 'imports another entry point' : undefined;
}

function refuse(problem) {
  console.error(problem);
  process.exitCode = 1;
}

/** By file, the files that it imports. Both are named without their extension. */
const imports = new Map();
const stem = (path) => path.replace(/\.[jt]sx?$/, '');

for (const top of ['src', 'reporters']) {
  for (const name of readdirSync(top, { recursive: true }).filter((path) => /\.tsx?$/.test(path))) {
    const file = `${top}/${name.replaceAll('\\', '/')}`;
    const code = readFileSync(file, 'utf8').replace(/\/\*\*[^]*?\*\/|^\s*\/\/.*/gm, '');
    if (!MAY_NAME_RUNNERS.test(file) && /vitest|jest|playwright/i.test(code))
      refuse(`${file} names a runner: ask the registry`);
    const own = [];
    imports.set(stem(file), own);
    for (const [, specifier] of readFileSync(file, 'utf8').matchAll(/(?:\bfrom |\bimport\(|^import )'([^']+)'/gm)) {
      const problem = objection(file, specifier);
      if (problem) refuse(`${file} ${problem}: ${specifier}`);
      if (specifier.startsWith('.')) own.push(stem(posix.join(posix.dirname(file), specifier)));
    }
  }
}

const cleared = new Set();
function follow(file, chain) {
  if (chain.includes(file)) return refuse(`A cycle: ${[...chain.slice(chain.indexOf(file)), file].join(' -> ')}`);
  if (cleared.has(file)) return;
  for (const next of imports.get(file) ?? []) follow(next, [...chain, file]);
  cleared.add(file);
}
for (const file of imports.keys()) follow(file, []);
