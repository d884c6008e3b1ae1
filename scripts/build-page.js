// Bundles the triage page, so that users install no front-end packages.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

const STYLES = 'src/gui/page/styles';
const BUNDLED = ['@hono/node-server', 'chokidar', 'hono', 'package-manager-detector', 'preact', 'readdirp'];

const read = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const notice = (name) => `${name}\n\n${read(`node_modules/${name}/LICENSE`).trim()}\n`;

export async function buildPage() {
  const { output } = await build({
    input: 'src/gui/page/main.tsx',
    platform: 'browser',
    tsconfig: 'src/gui/page/tsconfig.json',
    logLevel: 'warn',
    treeshake: { moduleSideEffects: (id) => id.includes('preact') },
    output: { format: 'iife', minify: true },
    write: false,
  });
  // The one-file report is a copy of Preact too, so the notice travels inside the script.
  const script = `/*! Includes ${notice('preact')}*/\n${output[0].code}`;
  if (/<\/script|<!--/i.test(script)) throw new Error('The page script cannot stand inside a script element.');
  // base.css sorts first, and the others override it.
  const sheets = readdirSync(STYLES).sort();

  mkdirSync('dist/page', { recursive: true });
  writeFileSync('dist/page/page.js', script);
  writeFileSync('dist/page/page.css', sheets.map((name) => read(`${STYLES}/${name}`)).join('\n'));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', BUNDLED.map(notice).join(`\n${'-'.repeat(78)}\n\n`));
}
