import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { commandIn } from '../run/command.js';
import { isRed, packagesReached } from './model.js';

const SOURCES = {
  known: `test('it', () => expect(1).toBe(2));`,
  broken: `test('it', () => expect(1).toBe(2));`,
  fixed: `test('it', () => {});`,
  skipped: `test.skip('it', () => {});`,
  stale: '',
};

function filesOfPackage(isVitest, { name, options, narrowedBy, hasIdleStep, files }) {
  const runner = isVitest ? 'vitest run' : 'jest';
  const flag = isVitest ? '--dir unit' : '--roots unit';
  const steps = [
    hasIdleStep && `${isVitest ? 'vitest' : 'jest'} --version`,
    narrowedBy === 'flag' ? `${runner} ${flag}` : runner,
    'touch shipped',
  ];
  const exclude = narrowedBy === 'config' ? ['api'] : [];
  const config = isVitest
    ? {
        'vitest.config.mjs': `export default { test: ${JSON.stringify({ globals: true, pool: 'threads', exclude })} };`,
      }
    : {
        'jest.config.json': JSON.stringify({
          transform: {},
          maxWorkers: 1,
          testPathIgnorePatterns: exclude.map((each) => `/${each}/`),
        }),
      };
  return {
    'package.json': JSON.stringify({ name, scripts: { test: steps.filter(Boolean).join(' && ') }, qmexpect: options }),
    ...config,
    ...Object.fromEntries(files.map(({ path, state }) => [path, `test('works', () => {});\n${SOURCES[state]}`])),
  };
}

function writeWorkspace(dir, modules, { runner, packages, options }) {
  const isVitest = runner.startsWith('vitest');
  const entries = packages.flatMap(({ name, files }) =>
    files
      .filter(({ state }) => /known|fixed|stale/.test(state))
      .map(({ path }) => `FAIL packages/${name}/${path} > it\n`),
  );
  const manifest = { workspaces: ['packages/*'], scripts: { test: 'npm test --workspaces' }, qmexpect: options };
  const files = [
    ['package.json', JSON.stringify(manifest)],
    [options.outcomes ?? 'test-expectations.txt', entries.join('')],
    ...packages.flatMap((each) =>
      Object.entries(filesOfPackage(isVitest, each)).map(([path, text]) => [`packages/${each.name}/${path}`, text]),
    ),
  ];
  for (const [path, text] of files) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), text);
  }
  execSync('git init -q && git add .', { cwd: dir });
  mkdirSync(join(dir, 'bin'));
  symlinkSync(
    join(modules, isVitest ? 'vitest/vitest.mjs' : 'jest/bin/jest.js'),
    join(dir, 'bin', isVitest ? 'vitest' : 'jest'),
  );
}

/** Runs the workspace under the gate, and accepts it. Returns its folder, what broke a law, and whether it was to be red. */
export async function tryTrial(stage, trial) {
  const dir = mkdtempSync(join(stage, trial.runner, 'workspace-'));
  const modules = join(stage, trial.runner, 'node_modules');
  writeWorkspace(dir, modules, trial);
  const env = { PATH: join(dir, 'bin') + delimiter + process.env.PATH, npm_config_update_notifier: 'false' };
  const isRedBy = commandIn(dir, modules, env);
  const run = () => isRedBy('run', '--script=test', ...(trial.id ? [trial.id] : []));

  const reached = packagesReached(trial);
  const red = reached.some((each) => isRed(trial, each));
  const findings = [];
  const gated = await run();
  if (gated !== red) findings.push({ law: red ? 'falseGreen' : 'falseRed' });
  if ((await isRedBy('summarize')) !== gated) findings.push({ law: 'summary' });
  for (const each of trial.packages) {
    const shipped = join(dir, 'packages', each.name, 'shipped');
    if (existsSync(shipped) !== (reached.includes(each) && !isRed(trial, each)))
      findings.push({ law: 'shipping', project: each.name });
    rmSync(shipped, { force: true });
  }
  if (gated && (await isRedBy('accept'))) findings.push({ law: 'acceptStuck' });
  else if (gated && ((await isRedBy('summarize')) || (await run()))) findings.push({ law: 'acceptSilent' });
  return { dir, findings, red: Number(red) };
}
