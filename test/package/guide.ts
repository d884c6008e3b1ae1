import { chmodSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect } from 'vitest';
import { start } from '../support/project.js';

const PART = /^<!-- change: (.*) -->\n(?:\n```(?:json|text)\n([^]*?)^```)?|^```(js|console)\n([^]*?)^```/gm;
const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
/** Commits and days differ from run to run. */
const steady = (text) => text.replace(/\b[\da-f]{8}\b/g, '<commit>').replace(/\b20[0-8]\d-\d\d-\d\d/g, '<day>');

/** A shell in the project, with its runner and qmexpect on the path. `npx` starts those and fetches nothing. */
export function shellIn(p, runner) {
  const bin = p.path('node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  chmodSync(p.write({ 'node_modules/.bin/npx': '#!/bin/sh\nexec "$@"\n' }).path('node_modules/.bin/npx'), 0o755);
  chmodSync(p.cliPath, 0o755);
  symlinkSync(p.cliPath, `${bin}/qmexpect`);
  symlinkSync(p.bin, `${bin}/${runner}`);
  const who = { NAME: 't', EMAIL: 't@example.com' };
  const git = ['AUTHOR', 'COMMITTER'].flatMap((role) =>
    Object.entries(who).map(([key, value]) => [`GIT_${role}_${key}`, value]),
  );
  const PATH = bin + delimiter + (p.env?.PATH ?? process.env.PATH);
  const env = { ...p.env, ...Object.fromEntries(git), npm_config_update_notifier: 'false', PATH };
  return (script) => start('bash', ['-c', `exec 2>&1; ${script}`], { cwd: p.dir, env });
}

/** The output must be as the page shows it, where a line of `…` stands for any lines. */
function expectOutput({ code, stdout }, shown, command) {
  const lines = steady(shown).trimEnd().split('\n');
  const pattern = lines.map((line) => (line === '…' ? '(?:.*\\n)*' : `${escaped(line)}\\n`)).join('');
  expect(steady(`${stdout.trim()}\n`), command).toMatch(new RegExp(`^${pattern}$`));
  const [, verdict] = /^(RED|GREEN):/m.exec(stdout) ?? [];
  expect(verdict ? [verdict === 'RED' ? 1 : 0] : [0, 1], `${command}\n${stdout}`).toContain(code);
}

/**
 * Does what a guide says. It runs each command of its `console` blocks and writes each `js` block to the file that it
 * names. A comment `change: …` adds the next block to that file, or calls the function of that name in `changes`.
 */
export async function follow(page, p, shell, changes = {}) {
  let commands = 0;
  for (const [, change, added, kind, block] of readFileSync(page, 'utf8').matchAll(PART)) {
    if (change === 'package.json')
      p.write({ [change]: JSON.stringify({ ...JSON.parse(p.read(change)), ...JSON.parse(added) }) });
    else if (added) p.write({ [change]: p.read(change) + added });
    else if (change) await changes[change]();
    else if (kind === 'js') p.write({ [/^\/\/ (.*)/.exec(block)[1]]: block });
    else
      for (const [, command, shown] of block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        expectOutput(await shell(command), shown, command);
        commands++;
      }
  }
  expect(commands).toBeGreaterThan(0);
}
