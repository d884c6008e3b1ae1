// Breaks each reason for red in turn, in a copy of the checkout, and checks that the tests notice.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyCheckout } from './copy-checkout.js';

const REASONS = 'src/verdict/reasons.ts';
const GATE = 'src/run/gate/gate.ts';
const law = (runner, scenario) => ['test/gate/law', `${runner}.*${scenario}`];
const seed = (number) => ['test/generator/seeds', `seed ${number}$`];

/** The file, the text to replace and its replacement, then the test file and the names in it that must fail. */
const MUTANTS = {
  'a regression': [REASONS, 'count > 0 && !isCounted', 'false', ...law('vitest4', 'a new failure in the same')],
  'a test that has stopped running': [
    REASONS,
    'verdicts.stopped > 0',
    'false',
    'test/gate/strict',
    'jest30.*every way',
  ],
  'a baseline that shows nothing gone': [
    REASONS,
    'findings.strictProblems ?? []',
    '[]',
    'test/gate/strict',
    'jest30.*every way',
  ],
  'a list that has grown': [
    REASONS,
    'return findings.sinceBase &&',
    'return false &&',
    'test/gate/strict',
    'jest30.*lists its failure',
  ],
  'a branch that is worse': [REASONS, 'of waysWorse(findings)', 'of []', 'test/check/fates', 'a pass is gone'],
  'a branch whose list has grown': [REASONS, 'grown > 0', 'false', 'test/check/fates', 'an unlisted failure is listed'],
  'a base that shows nothing': [REASONS, '...comparison.problems,', '', 'test/check/fates', 'a base that'],
  'shards of two commits': [
    'src/verdict/shards.ts',
    '...commitProblems(shards)',
    '',
    'test/verdict/origin',
    'two commits',
  ],
  'a script after a red verdict': [
    'src/run/script/judge-step.ts',
    'reasons.length > 0 ||',
    '',
    'test/launch/one-verdict',
    'jest30.*a script goes on',
  ],
  'a red package that ships': [
    'src/run/script/judge-step.ts',
    'reasons.length > 0 ||',
    '',
    'test/launch/monorepo',
    'a skip in one package',
  ],
  'a verdict of failOn': [REASONS, 'count === 0', 'true', 'test/gate/reporters', 'vitest4.*options come'],
  "a package's own failOn": [
    'src/verdict/report.ts',
    'part.failOn ?? []',
    '[]',
    'test/launch/script-parts',
    "package's failOn",
  ],
  "a package's own strict": [
    'src/run/script/judge-step.ts',
    'own.strict && !run.strict',
    'false',
    'test/launch/script-parts',
    "package's strict",
  ],
  'a run cut short': [REASONS, 'if (!complete)', 'if (false)', 'test/gate/faults', 'cut at any byte'],
  'a run without tests': [REASONS, 'complete && empty', 'false', 'test/formats/junit', ''],
  'a run in which no test ran': [REASONS, 'why of nothingRan(findings)', 'why of []', 'test/verdict/nothing-ran', ''],
  'a problem of the run': [REASONS, 'problem of problems', 'problem of []', ...law('vitest4', 'stray promise')],
  'a fault of our own': [
    REASONS,
    'fault of faults',
    'fault of []',
    'test/gate/faults',
    'vitest4.*read-only results|vitest4.*disk fills',
  ],
  'a missing shard': [
    'src/verdict/shards.ts',
    'sources.length === 0',
    'false',
    'test/gate/reporters',
    'vitest4.*shards are',
  ],
  'a repeated shard': [
    'src/verdict/shards.ts',
    'sources.length > 1',
    'false',
    'test/gate/reporters',
    'jest30.*shards are',
  ],
  'another outcome than listed': [
    'src/verdict/judge.ts',
    '!outcomes.includes(result.outcome)',
    'entries.length === 0',
    'test/expectations',
    '',
  ],
  'an inexcusable failure': [
    'src/verdict/judge.ts',
    'result.has(Result.INEXCUSABLE)',
    'false',
    'test/expectations',
    '',
  ],
  'an expired entry': ['src/expectations/entry.ts', 'entry.until < today', 'false', 'test/expectations', ''],
  'a condition that does not hold': [
    'src/expectations/conditions.ts',
    'fact !== undefined && allows(condition, fact)',
    'true',
    'test/expectations',
    '',
  ],
  'a resource under a pattern': [
    'src/expectations/expectations.ts',
    '|| resourceOf(id)',
    '',
    ...law('jest30', 'under a pattern'),
  ],
  'excusing after a fault': [
    GATE,
    'this.#faults.length > 0 || !isFailure',
    '!isFailure',
    'test/gate/reporters',
    'vitest4.*nothing is excused',
  ],
  'a process that exits early': [GATE, "this.#state === 'running'", 'false', 'test/gate/reporters', 'jest30.*code 0'],
  'a runner that is red after us': [
    GATE,
    "this.#state === 'green' &&",
    'false &&',
    ...law('jest30', 'missed coverage'),
  ],
  'a global setup that exits with 0': [
    'src/run/gate/exit.ts',
    'due = true',
    '',
    'test/gate/faults',
    'jest30.*ends the process',
  ],
  'a runner that never began': [
    'src/run/gate/exit.ts',
    'code !== 0 || due || version?.older',
    'false',
    'test/gate/faults',
    'jest30.*before any reporter',
  ],
  'two runs at once': [
    'src/project/last-run.ts',
    'if (existsSync(path + CONTESTED))',
    'if (false)',
    'test/gate/faults',
    'jest30.*two runs at once',
  ],
  'the results of two runs at once in the backlog': [
    'src/project/last-run.ts',
    '|| existsSync(path + CONTESTED)',
    '',
    'test/store/laying-runs',
    'two runs wrote',
  ],
  'a run judged against itself': [
    'src/project/stored-runs.ts',
    'if (!isLastRun ||',
    'if (true ||',
    'test/gate/reporters',
    'jest30.*last night',
  ],
  'the exit code of Vitest': [
    'reporters/vitest/reporter.ts',
    ' raiseExitCode();',
    ';',
    'test/gate/reporters',
    'vitest4.*options come',
  ],
  'the exit code of Jest': [
    'reporters/jest/reporter.ts',
    'return this.#red ?',
    'return false ?',
    'test/gate/reporters',
    'jest30.*options come',
  ],
  'the exit code of the runner under run': [
    'src/run/command/runner-source.ts',
    'running.exit.status !== 0',
    'false',
    'test/launch/run',
    '',
  ],
  'an unhandled error in Vitest': [
    'reporters/vitest/live-run.ts',
    'dangerouslyIgnoreUnhandledErrors ? [] : errors',
    'dangerouslyIgnoreUnhandledErrors ? [] : []',
    ...law('vitest4', 'stray promise'),
  ],
  'a killed worker in Vitest': [
    'reporters/vitest/live-run.ts',
    '?.running })) complete = false',
    '?.running })) complete &&= true',
    ...law('vitest4', 'a killed worker$'),
  ],
  'a gap among blob reports': [
    'reporters/vitest/live-run.ts',
    'this.#blobs?.gaps(this.gate.conditionNames) ?? []',
    '[]',
    'test/gate/reporters',
    'vitest4.*merge-reports',
  ],
  'a forbidden .only': [
    'reporters/vitest/module-report.ts',
    'failures.some(isForbiddenOnly)',
    'false',
    ...law('vitest4', 'only on the listed'),
  ],
  'an obsolete snapshot in Vitest': [
    'reporters/vitest/snapshots.ts',
    '!excused.some(',
    'false && !excused.some(',
    ...law('vitest4', 'obsolete snapshot'),
  ],
  'a hook in Jest': [
    'reporters/jest/file-results.ts',
    'seen?.around ?? guessed',
    'undefined',
    ...law('jest30', 'failing afterEach'),
  ],
  'an uncaught error in Jest': [
    'reporters/jest/file-results.ts',
    'failed ? trace.strays : []',
    '[]',
    ...law('jest30', 'uncaught error'),
  ],
  'a crash in Jest': [
    'reporters/jest/file-results.ts',
    'began || isJestCrash(text)',
    'false',
    ...law('jest30', 'test and file that are listed'),
  ],
  'a cache under an expired entry': [
    'src/run/task-runners/caches.ts',
    'if (expired)',
    'if (false)',
    'test/launch/monorepo',
    'own cache answers',
  ],
  'a cache that does not know of the list': [
    'src/run/task-runners/caches.ts',
    '!lines && !reason',
    '!reason',
    'test/launch/monorepo',
    'own cache answers',
  ],
  'an entry that a merge brings back': [
    'src/expectations/merge.ts',
    'else this.fates.set(entry, []);',
    '',
    'test/expectations/merge',
    'not brought back',
  ],
  "the last run's reasons on the page": [
    'src/gui/view.ts',
    '[...ofLast, ',
    '[',
    'test/gui/verdict',
    'a later run that',
  ],
  'a page that forgets the earlier run': [
    'src/project/read-store.ts',
    'standsAlone ? last',
    'true ? last',
    'test/gui/verdict',
    'jest30.*leaves the failure red',
  ],
  'generated: no test ran': [REASONS, 'why of nothingRan(findings)', 'why of []', ...seed(9)],
  'generated: a promise of a config': [
    'reporters/jest/config.ts',
    "typeof form.then === 'function'",
    'false',
    ...seed(43),
  ],
  "generated: a preset's reporters": [
    'reporters/jest/config.ts',
    "preset ? placeholderFor(preset) : 'default'",
    "'default'",
    ...seed(204),
  ],
  'generated: a failure after the body': [
    'reporters/vitest/worker/blame.ts',
    "trace.around ??= result.hooks?.afterEach === 'run' ? 'afterEach' : 'cleanup'",
    'trace.own = true',
    ...seed(211),
  ],
};

const copy = copyCheckout();
const run = (...args) => spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8' });
const test = (tests, names) =>
  run('node_modules/vitest/vitest.mjs', 'run', '--mode=all', '--bail=1', tests, '-t', names).stdout;

function build() {
  const built = run('scripts/build.js');
  if (built.status !== 0) throw new Error(built.stdout + built.stderr);
}

/** Whether the tests fail once the text is replaced. A failed build does not count. */
function isCaught([file, text, replacement, tests, names]) {
  const original = readFileSync(file, 'utf8');
  writeFileSync(join(copy, file), original.replace(text, replacement));
  build();
  const output = test(tests, names);
  writeFileSync(join(copy, file), original);
  return /^\d+ passed, [1-9]\d* failed/m.test(output);
}

try {
  const chosen = Object.entries(MUTANTS).filter(([name]) => new RegExp(process.argv[2] ?? '').test(name));
  for (const [, [file, text]] of chosen)
    if (!readFileSync(file, 'utf8').includes(text)) throw new Error(`${file} no longer holds: ${text}`);
  build();
  // Several mutants share their tests, which need to pass unchanged only once.
  const controls = new Map(chosen.map(([, [, , , tests, names]]) => [`${tests} ${names}`, { tests, names }]));
  for (const { tests, names } of controls.values()) {
    const output = test(tests, names);
    if (!/^[1-9]\d* passed, 0 failed/m.test(output))
      throw new Error(`${tests} -t '${names}' does not pass unchanged:\n${output}`);
  }
  for (const [name, mutant] of chosen) {
    const caught = isCaught(mutant);
    console.log(`${caught ? 'caught  ' : 'SURVIVED'}  ${name}`);
    if (!caught) process.exitCode = 1;
  }
} finally {
  rmSync(copy, { recursive: true, force: true });
}
