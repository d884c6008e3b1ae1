// node bench/why-versions.js. Tries `qmexpect why` on a history in which each commit takes the next published version
// of marked, under the example project's tests. It installs from the registry, so `npm run bench` leaves it out.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeEmptySuite } from './suites.js';
import { repositoryIn } from './why.js';

const VERSIONS = 'marked@>=9.0.0 <=18.0.11';

const scratch = mkdtempSync(join(tmpdir(), 'qmexpect-bench-'));
const cwd = join(scratch, 'project');
const npm = (...args) => execFileSync('npm', args, { cwd, encoding: 'utf8' });

function filesFor({ version, 'dist.integrity': integrity }) {
  const manifest = { dependencies: { marked: version } };
  const packages = { '': manifest, 'node_modules/marked': { version, integrity } };
  return {
    'package.json': JSON.stringify(manifest),
    'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages }),
  };
}

try {
  // The runner and the specification lie above the repository, so that each install is of marked alone.
  writeEmptySuite(scratch, 'jest30');
  const spec = 'node_modules/commonmark-spec';
  cpSync(join('example-project', spec), join(scratch, spec), { recursive: true });
  mkdirSync(cwd);
  for (const name of ['src', 'test']) cpSync(join('example-project', name), join(cwd, name), { recursive: true });
  const project = repositoryIn(cwd);
  const [first, ...later] = JSON.parse(npm('view', VERSIONS, 'version', 'dist.integrity', '--json')).sort((a, b) =>
    a.version.localeCompare(b.version, 'en', { numeric: true }),
  );

  project.write({ ...filesFor(first), 'jest.config.js': readFileSync('example-project/jest.config.js') });
  npm('ci');
  project.cli('run', '--runner', 'jest');
  project.cli('accept');
  project.commit(`Use marked ${first.version}`, {});
  for (const release of later) project.commit(`Use marked ${release.version}`, filesFor(release));
  npm('ci');
  project.cli('run', '--runner', 'jest');

  const { stdout, stderr } = project.cli('why');
  const count = (pattern) => stderr.match(pattern)?.length ?? 0;
  console.log(`${stdout}\n${later.length} commits, ${count(/Run \d+/g)} runs, ${count(/Installing/g)} installs`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
