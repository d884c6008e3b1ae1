import { describe, test } from 'vitest';
import { ALL_RUNNERS, EXPECTATIONS, project } from '../support/project.js';
import { KNOWN, scenarios } from './scenarios.js';

describe.each(ALL_RUNNERS)('%s is red under the gate exactly when it is red without the listed failure', (runner) => {
  test.concurrent.for(scenarios(runner))('%s', async ([, scenario], { expect }) => {
    const { red, files, config, args, env, listed = '', says = [] } = scenario;
    const all = { 'a.test.js': KNOWN, ...files, [EXPECTATIONS]: `FAIL a.test.js > known\n${listed}\n` };
    const control = await project(runner, all, { config, gate: false }).run(args, { env: { ...env, CONTROL: '1' } });
    const suite = project(runner, all, { config });
    const gated = await suite.run(args, { env });

    // Where `red` is not given, the versions of the runners disagree.
    if (red !== undefined) expect(control.code !== 0, control.output).toBe(red);
    expect(gated.code !== 0, gated.output).toBe(control.code !== 0);
    for (const text of says) expect(gated.output).toContain(text);

    const stored = await suite.cli(['summarize']);
    expect(stored.code !== 0, stored.output).toBe(control.code !== 0);
  });
});
