import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { start } from '../../support/start.js';
import { checkAnswers } from '../oracle/oracle.js';
import { answersOfRun } from '../run/answers.js';
import { mayStayRed } from './model.js';
import { filesOf } from './render.js';

const PROGRAMS = { qmexpect: 'qmexpect/dist/esm/cli.js', playwright: '@playwright/test/cli.js' };

/** Writes a project. Returns a function that runs a program there, and adds it to `transcript.log`. */
function place(dir, modules, files) {
  mkdirSync(join(dir, 'bin'), { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  symlinkSync(join(modules, PROGRAMS.playwright), join(dir, 'bin', 'playwright'));
  const env = { PATH: join(dir, 'bin') + delimiter + process.env.PATH, npm_config_update_notifier: 'false' };
  return async (program, args, more) => {
    const ended = await start(process.execPath, [join(modules, PROGRAMS[program]), ...args], {
      cwd: dir,
      env: { ...env, ...more },
    });
    appendFileSync(
      join(dir, 'transcript.log'),
      `$ ${program} ${args.join(' ')}\n${ended.output}[exit ${ended.code}]\n\n`,
    );
    // To count anything else as red would satisfy the oracle.
    if (ended.code !== 0 && ended.code !== 1)
      throw new Error(`${program} ended with ${ended.signal ?? ended.code}. See ${dir}`);
    return { ...ended, red: ended.code === 1 };
  };
}

/** As `tryTrial` in ../run/try.js: the control, the gated run, `accept`, and the gated run again if the list has changed. */
export async function tryTrial(stage, trial) {
  const dir = mkdtempSync(join(stage, trial.runner, 'trial-'));
  const modules = join(stage, trial.runner, 'node_modules');
  const { way, flag } = trial;
  const sharded = flag === 'shards';
  const flags = flag && !sharded ? [flag] : [];
  const control = await place(join(dir, 'control'), modules, filesOf(trial, true))('playwright', ['test', ...flags]);

  const cwd = join(dir, 'gated');
  const exec = place(cwd, modules, filesOf(trial, false));
  const [program, ...args] = { run: ['qmexpect', 'run', '--'], script: ['qmexpect', 'run', '--script=test', '--'] }[
    way
  ] ?? ['playwright', 'test'];
  async function runGated() {
    rmSync(join(cwd, '.qmexpect'), { recursive: true, force: true });
    const answers = [];
    for (const more of sharded ? [['--shard=1/2'], ['--shard=2/2']] : [flags]) {
      const run = await exec(program, [...args, ...more], { GITHUB_STEP_SUMMARY: join(cwd, 'summary.md') });
      answers.push(answersOfRun(cwd, run, { script: way === 'script' || undefined }));
    }
    const { red } = await exec('qmexpect', ['summarize']);
    const live = answers.some((each) => each['exit code']);
    // One shard cannot know that the list has left nothing to run.
    return {
      red,
      findings: [...checkAnswers({ answers }), ...(live === red || (sharded && red) ? [] : [{ law: 'summary' }])],
    };
  }

  const { red, findings } = await runGated();
  if (control.red && !red) findings.push({ law: 'falseGreen' });
  if (red && !control.red && !mayStayRed(trial)) findings.push({ law: 'falseRed' });
  const list = () => readFileSync(join(cwd, 'test-expectations.txt'), 'utf8');
  const before = list();
  if (red) {
    const accepted = await exec('qmexpect', ['accept', '--until=never']);
    const again = list() === before ? { red, findings: [] } : await runGated();
    findings.push(...again.findings);
    // `accept` cannot know of a reason that Playwright had beside a failure.
    if (again.red && !accepted.red && trial.other?.kind !== 'objector') findings.push({ law: 'acceptSilent' });
  }
  return { dir, findings, red: Number(control.red) };
}
