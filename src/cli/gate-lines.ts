/** What a project must add so that its own test script reads the list. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../formats/text-file.js';
import { joinArguments, readScripts, writtenScript } from '../run/script/package-scripts.js';
import { messages } from '../messages/catalogue.js';
import { packageManager } from '../project/package-manager.js';
import { inputFile } from '../project/root.js';
import { type RunHeader, SCRIPT, startOf } from '../result/run.js';
import { isRunner, runnerFlag, type RunnerName, RUNNERS } from '../runners/registry.js';
import { indent } from '../report/text/sections.js';

/** The flags with which gating the config would do nothing, since they name another config or replace its reporters. */
const PAST_THE_CONFIG = /\s(?:-c|--config|--reporters?)\b/;

function configOf(root: string, runner: RunnerName): { name: string; text: string } | undefined {
  const names = readdirSync(root);
  const [name] = RUNNERS[runner].configs.flatMap((stem) =>
    names.filter((each) => each.replace(/\.config\.[cm]?[jt]s$/, '') === stem && each !== stem),
  );
  if (!name) return undefined;
  const file = inputFile(join(root, name));
  return { name: file.name, text: readText(file) };
}

/** The scripts that take the place of the one of this name. */
function scriptsFor(name: string, script: string | undefined, runner: RunnerName | undefined): Record<string, string> {
  const run = ['qmexpect', 'run', ...runnerFlag(runner)];
  if (!script) return { [name]: run.join(' ') };
  const [first, ...words] = script.split(/ +/);
  // Under a name that starts as the old one, a call such as `run-s test:*` would start itself.
  if (!runner || first !== runner || /[&|;<>"'\n]/.test(script))
    return { [name]: `qmexpect run --script ungated:${name}`, [`ungated:${name}`]: script };
  const args = joinArguments(runner, words, []).filter((word, at) => at > 0 || !RUNNERS[runner].runOnce.includes(word));
  return { [name]: [...run, '--', ...args].join(' ') };
}

/** Nothing if the script is gated already, or the run was not one of `qmexpect run`. */
export async function gateLines(root: string, header: RunHeader): Promise<string[]> {
  const [{ annotations }, { by, runnerArgs }] = [header, startOf(header)];
  if (by !== 'qmexpect') return [];
  const runner = isRunner(annotations['qmexpect.runner']) ? annotations['qmexpect.runner'] : undefined;
  const scripts = readScripts(root);
  const own = runner && RUNNERS[runner].secondary ? new RegExp(RUNNERS[runner].inScript) : undefined;
  const name = annotations[SCRIPT] ?? (own && [...scripts].find(([, text]) => own.test(text))?.[0]) ?? 'test';
  const script = writtenScript(scripts, name);
  const config = runner && configOf(root, runner);
  if (script?.includes('qmexpect') || config?.text.includes('qmexpect')) return [];

  const manager = await packageManager(root);
  const forOthers = own && script && !annotations[SCRIPT] && !own.test(script);
  const call = forOthers
    ? [runner, ...RUNNERS[runner!].runOnce].join(' ')
    : `${manager} ${name === 'test' && manager !== 'bun' ? name : `run ${name}`}`;
  if (config && script && !PAST_THE_CONFIG.test(` ${forOthers ? '' : script} ${runnerArgs.join(' ')}`)) {
    const lines = RUNNERS[runner].inConfig(!/\bmodule\.exports\b/.test(config.text));
    return [messages.gateConfig({ call, file: config.name }), ...indent(lines.join('\n'), 2)];
  }
  if (forOthers) return [];
  const lines = Object.entries(scriptsFor(name, script, runner)).map((pair) =>
    pair.map((text) => JSON.stringify(text)).join(': '),
  );
  return [messages.gateScripts({ call }), ...indent(lines.join(',\n'), 2)];
}
