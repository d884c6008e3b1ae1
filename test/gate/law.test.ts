import { test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { ALL_RUNNERS, EXPECTATIONS, PLAYWRIGHTS, project } from '../support/project.js';
import { playwrightScenarios } from './playwright-scenarios.js';
import { KNOWN, scenarios as ofOthers } from './scenarios.js';

const RUNNERS = [...ALL_RUNNERS, ...PLAYWRIGHTS];
const scenarios = (runner) => (PLAYWRIGHTS.includes(runner) ? playwrightScenarios() : ofOthers(runner));

const filesOf = ({ files, listed = '' }) => ({
  'a.test.js': KNOWN,
  ...files,
  [EXPECTATIONS]: `FAIL a.test.js > known\n${listed}\n`,
});

/** The run without qmexpect, in which the listed tests pass. */
function control(runner, scenario) {
  const { config, args, env } = scenario;
  return project(runner, filesOf(scenario), { config, gate: false }).run(args, {
    env: { ...env, CONTROL: '1' },
    detached: true,
  });
}

describeOn(RUNNERS)('%s is red under the gate exactly when it is red without the listed failure', (runner) => {
  test.concurrent.for(scenarios(runner))('%s', async ([, scenario], { expect }) => {
    const { config, args, env, says = [], accept } = scenario;
    // Where `red` is not given, the versions of the runners disagree.
    const red = scenario.red ?? (await control(runner, scenario)).code !== 0;
    const suite = project(runner, filesOf(scenario), { config });
    const gated = await suite.run(args, { env, detached: true });
    expect(gated.code !== 0, gated.output).toBe(red);
    for (const text of says) expect(gated.output).toContain(text);

    const stored = await suite.cli(['summarize']);
    expect(stored.code !== 0, stored.output).toBe(red);
    if (accept) expect(await suite.cli(['accept'])).toMatchObject({ code: 1, ...accept });
  });
});

// One Playwright is enough to check the scenarios themselves.
describeOn(RUNNERS.filter((runner) => runner !== PLAYWRIGHTS[0]))(
  '%s alone ends as the scenario states',
  { tags: ['more'] },
  (runner) => {
    const stated = scenarios(runner).filter(([, { red }]) => red !== undefined);
    test.concurrent.for(stated)('%s', async ([, scenario], { expect }) => {
      const { code, output } = await control(runner, scenario);
      expect(code !== 0, output).toBe(scenario.red);
    });
  },
);
