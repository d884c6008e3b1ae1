import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { NODE_22, start } from '../../support/start.js';
import { commandsOf } from '../render/commands.js';
import { filesOf } from '../render/files.js';

const PROGRAMS = { qmexpect: 'qmexpect/dist/esm/cli.js', vitest: 'vitest/vitest.mjs', jest: 'jest/bin/jest.js' };
const PATIENCE = 600_000;

/** The projects that some text names by their folder. */
const projectsIn = (texts) => [...new Set(texts.flatMap((text) => text.match(/\bp\d+(?=[\\/][ab]\.test\.js)/g) ?? []))];

/** A trial on disk. `transcript.log` there has each command with its output. */
export class Folder {
  #trial;
  #dir;
  #modules;

  constructor(trial, dir, modules) {
    this.#trial = trial;
    this.#dir = dir;
    this.#modules = modules;
    for (const [name, text] of Object.entries(filesOf(trial))) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), text);
    }
  }

  async #exec([program, ...args]) {
    const node = this.#trial.runner === 'vitest5' ? NODE_22 : process.execPath;
    const env = this.#trial.ci ? { CI: 'true' } : {};
    const started = start(node, [join(this.#modules, PROGRAMS[program]), ...args], {
      cwd: this.#dir,
      env,
      timeout: PATIENCE,
    });
    const ended = await started;
    const command = [...(env.CI ? ['CI=true'] : []), program, ...args].join(' ');
    appendFileSync(join(this.#dir, 'transcript.log'), `$ ${command}\n${ended.output}[exit ${ended.code}]\n\n`);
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
    let red = false;
    for (const command of commandsOf(this.#trial)) red = (await this.#exec(command)).red || red;
    const witnessed = existsSync(witness);
    // Later lines are those of a recheck, whose verdict is the gate's.
    const failed = witnessed ? JSON.parse(readFileSync(witness, 'utf8').split('\n')[0]) : [];
    return { red, witnessed, redProjects: projectsIn(failed) };
  }

  /** Runs the tests under the gate, which can make a project red that the runner does not. */
  async runGated() {
    const run = await this.run();
    const summary = await this.#exec(['qmexpect', 'summarize', '--json']);
    const { unexpected, reasons } = JSON.parse(summary.stdout);
    const named = [
      ...unexpected.filter(({ verdict }) => verdict === 'regression').map(({ id }) => id),
      ...reasons.map(({ message }) => message),
    ];
    return {
      ...run,
      summaryRed: summary.red,
      redProjects: [...new Set([...run.redProjects, ...projectsIn(named)])],
    };
  }

  async accept() {
    const list = () => readFileSync(join(this.#dir, 'test-expectations.txt'), 'utf8');
    const before = list();
    const { red, stdout, stderr } = await this.#exec(['qmexpect', 'accept']);
    const warnings = stdout.split('\n').filter((line) => !/^[+-] /.test(line));
    return { red, changed: list() !== before, warnedOf: projectsIn([...warnings, stderr]) };
  }
}
