// Tells the story on a copy of this project: red, accept, green, a regression, and `check` catching it when it is hidden.
const { spawnSync } = require('node:child_process');
const { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const CLI = join(__dirname, '../dist/esm/cli.js');
const copy = mkdtempSync(join(tmpdir(), 'qmexpect-demo-'));
const env = { ...process.env, GITHUB_ACTIONS: '', GITLAB_CI: '', NO_COLOR: '1', QMEXPECT_RUNNER: 'vitest' };

function git(...args) {
  const identity = ['-c', 'user.name=demo', '-c', 'user.email=demo@example.com', '-c', 'commit.gpgSign=false'];
  const { status, stderr } = spawnSync('git', [...identity, ...args], { cwd: copy, encoding: 'utf8' });
  if (status !== 0) throw new Error(`The demo needs git. ${stderr ?? ''}`);
}

/** Runs qmexpect, and prints the lines of its output that `shown` matches, with `…` for the others. */
function step(story, args, exitCode, shown) {
  console.log(`\n# ${story}\n$ npx qmexpect ${args.join(' ')}`);
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd: copy, env, encoding: 'utf8' });
  if (status !== exitCode) throw new Error(`The exit code should have been ${exitCode}.\n${stdout}${stderr}`);
  const lines = stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => (shown.test(line) ? line : '…'));
  console.log(lines.filter((line, index) => line !== '…' || lines[index - 1] !== '…').join('\n'));
}

try {
  for (const name of ['package.json', 'package-lock.json', 'vitest.config.mjs', 'src', 'test'])
    cpSync(join(__dirname, name), join(copy, name), { recursive: true });
  symlinkSync(join(__dirname, 'node_modules'), join(copy, 'node_modules'), 'junction');
  writeFileSync(join(copy, '.gitignore'), 'node_modules\n');

  step(
    'marked fails some of the 652 examples of CommonMark.',
    ['run'],
    1,
    /^ +\d+ .{7}(?:tests in all|passed|FAIL)|^RED/,
  );
  step('List those failures as known.', ['accept', '--reason', 'upstream'], 0, /^test-expectations.txt|^Commit/);
  step('The same tests are now green.', ['run'], 0, /known failures\.$|^GREEN/);
  git('init', '--initial-branch=main');
  git('add', '.');
  git('commit', '--no-verify', '--message', 'Gate the suite');

  // This is right in a code fence's language, and wrong in raw HTML.
  const render = join(copy, 'src/render.js');
  writeFileSync(render, readFileSync(render, 'utf8').replace('marked.parse(markdown)', `$&.replaceAll('&ouml;', 'ö')`));
  git('switch', '--create', 'entities');
  step('A hasty change fixes one example, and breaks others.', ['run'], 1, /^ {2}(?:FAIL,|XPASS)|^RED/);
  step('Its author lists those too, so a plain run would be green.', ['accept'], 0, /^test-expectations.txt/);
  step(
    'But check compares the branch with its base.',
    ['check', '--base', 'main'],
    1,
    /^--- |^ {2}(?:FAIL|PASS) |^RED/,
  );
} finally {
  rmSync(copy, { recursive: true, force: true });
}
