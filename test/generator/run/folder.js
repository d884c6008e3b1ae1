import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { NODE_22, start } from '../../support/start.js';
import { commandsOf } from '../render/commands.js';
import { filesOf, packageOf } from '../render/files.js';
import { answerOfPage, answersOfRun, writeOtherLeg } from './answers.js';

const PROGRAMS = { qmexpect: 'qmexpect/dist/esm/cli.js', vitest: 'vitest/vitest.mjs', jest: 'jest/bin/jest.js' };
const PATIENCE = 600_000;

/** The projects that some text names by their folder. */
const projectsIn = (texts) => [...new Set(texts.flatMap((text) => text.match(/\bp\d+(?=[\\/][ab]\.test\.js)/g) ?? []))];

/** A trial on disk. `transcript.log` there has each command with its output. */
export class Folder {
  #trial;
  #top;
  #dir;
  #modules;

  constructor(trial, dir, modules) {
    this.#trial = trial;
    this.#top = dir;
    this.#dir = join(dir, packageOf(trial));
    this.#modules = modules;
    for (const [name, text] of Object.entries(filesOf(trial))) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), text);
    }
    mkdirSync(join(this.#dir, 'bin'));
    for (const name of ['vitest', 'jest']) symlinkSync(join(modules, PROGRAMS[name]), join(this.#dir, 'bin', name));
  }

  #start([program, ...args], { cwd = this.#dir, env } = {}) {
    const node = this.#trial.runner === 'vitest5' ? NODE_22 : process.execPath;
    const PATH = [join(this.#dir, 'bin'), dirname(node), process.env.PATH].join(delimiter);
    const own = { PATH, npm_config_update_notifier: 'false', CI: this.#trial.ci && 'true', ...env };
    return start(node, [join(this.#modules, PROGRAMS[program]), ...args], { cwd, env: own, timeout: PATIENCE });
  }

  async #exec([program, ...args], how) {
    const started = this.#start([program, ...args], how);
    const ended = await started;
    const command = [...(this.#trial.ci ? ['CI=true'] : []), program, ...args].join(' ');
    appendFileSync(join(this.#top, 'transcript.log'), `$ ${command}\n${ended.output}[exit ${ended.code}]\n\n`);
    // None of these is a verdict, and to count one as red would satisfy the oracle.
    if (started.child.killed || ended.signal || ended.code > 1)
      throw new Error(`${command} ended with ${ended.signal ?? ended.code}. See ${this.#dir}`);
    return { ...ended, red: ended.code !== 0 };
  }

  /** Runs the tests. A project is among the red ones if the runner holds one of its files to have failed. */
  async run() {
    const witness = join(this.#dir, 'witness.jsonl');
    for (const name of [witness, '.marks', '.qmexpect'])
      rmSync(resolve(this.#dir, name), { recursive: true, force: true });
    const { failOn, leg } = this.#trial;
    const answers = [];
    for (const [index, command] of commandsOf(this.#trial).entries()) {
      const env = {
        GITHUB_STEP_SUMMARY: join(this.#dir, 'summary.md'),
        QMEXPECT_FAIL_ON: failOn?.where === 'variable' ? failOn.verdict : undefined,
        QMEXPECT_ANNOTATIONS: leg && JSON.stringify([`database=${leg}`, `job=${100 + index}`]),
      };
      answers.push(answersOfRun(this.#dir, await this.#exec(command, { env }), this.#trial));
    }
    const red = answers.some((each) => each['exit code']);
    const witnessed = existsSync(witness);
    // Later lines are those of a recheck, whose verdict is the gate's.
    const failed = witnessed ? JSON.parse(readFileSync(witness, 'utf8').split('\n')[0]) : [];
    return { red, answers, witnessed, redProjects: projectsIn(failed) };
  }

  /** Runs the tests under the gate, which can make a project red that the runner does not. */
  async runGated() {
    const run = await this.run();
    const summary = await this.#exec(['qmexpect', 'summarize', '--json']);
    const { unexpected, reasons, verdicts } = JSON.parse(summary.stdout);
    const { leg, workspace } = this.#trial;
    const redOf = async (args, how) => (await this.#exec(['qmexpect', 'summarize', '-f', 'none', ...args], how)).red;
    if (leg) writeOtherLeg(this.#dir, leg);
    const stored = {
      summarize: summary.red,
      page: await answerOfPage(this.#start(['qmexpect', 'gui', '--no-browser'])),
      'at the top': workspace && (await redOf([join(this.#dir, '.qmexpect')], { cwd: this.#top })),
      'with another leg as baseline': leg && (await redOf(['--baseline=base'])),
    };
    for (const name of ['base', 'page.html']) rmSync(join(this.#dir, name), { recursive: true, force: true });
    const named = [
      ...unexpected.filter(({ verdict }) => verdict === 'regression').map(({ id }) => id),
      ...reasons.map(({ message }) => message),
    ];
    return {
      ...run,
      summaryRed: summary.red,
      answers: [...run.answers, stored],
      verdicts,
      redProjects: [...new Set([...run.redProjects, ...projectsIn(named)])],
    };
  }

  async accept() {
    const list = () => readFileSync(join(this.#top, 'test-expectations.txt'), 'utf8');
    const before = list();
    const { red, stdout, stderr } = await this.#exec(
      ['qmexpect', 'accept', '--until=never', join(this.#dir, '.qmexpect')],
      {
        cwd: this.#top,
      },
    );
    const warnings = stdout.split('\n').filter((line) => !/^[+-] /.test(line));
    return { red, changed: list() !== before, warnedOf: projectsIn([...warnings, stderr]) };
  }
}
