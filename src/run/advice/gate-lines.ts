/** What a project must add so that its own test scripts read the list. */
import { posix, resolve } from 'node:path';
import { messages } from '../../messages/catalogue.js';
import { qmexpectCommand } from '../../messages/shell.js';
import { packageManager } from '../../project/package-manager.js';
import { inputFile } from '../../project/root.js';
import { indent } from '../../report/text/sections.js';
import { type RunHeader, SCRIPT, startOf } from '../../result/run.js';
import { isRunner, runnerFlag, type RunnerName, RUNNERS } from '../../runners/registry.js';
import { joinArguments, readScripts, runnerIn, writtenScript } from '../script/package-scripts.js';
import { configAt, configIn, isGated, linesForConfig } from './config-lines.js';

/** The path that these words give a runner as its config. */
function configNamedIn(words: string): string | undefined {
  return /(?:^|\s)(?:-c|--config)[ =]["']?([^\s"'{]+)/.exec(words)?.[1];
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

/** The script that does what this run did. */
function scriptOfRun(scripts: ReadonlyMap<string, string>, runner: RunnerName | undefined, args: string): string {
  const config = configNamedIn(args);
  const isLikeRun = (text: string): boolean =>
    runnerIn(text)?.name === runner &&
    (config
      ? posix.normalize(configNamedIn(text) ?? '') === posix.normalize(config)
      : Boolean(runner && RUNNERS[runner].secondary));
  return [...scripts].find(([, text]) => isLikeRun(text))?.[0] ?? 'test';
}

/** Nothing if the script is gated already, or the run was not one of `qmexpect run`. */
export async function gateLines(root: string, header: RunHeader): Promise<string[]> {
  const [{ annotations }, { by, runnerArgs }] = [header, startOf(header)];
  if (by !== 'qmexpect') return [];
  const runner = isRunner(annotations['qmexpect.runner']) ? annotations['qmexpect.runner'] : undefined;
  const scripts = readScripts(root);
  const name = annotations[SCRIPT] ?? scriptOfRun(scripts, runner, runnerArgs.join(' '));
  const script = writtenScript(scripts, name);
  const isOfOtherRunner =
    runner && RUNNERS[runner].secondary && script && !annotations[SCRIPT] && runnerIn(script)?.name !== runner;
  const words = `${isOfOtherRunner ? '' : script} ${runnerArgs.join(' ')}`;
  const named = configNamedIn(words);
  const config = runner && (named ? configAt(runner, resolve(root, named)) : configIn(root, runner));
  if (script?.includes('qmexpect') || (config && isGated(config))) return [];

  const manager = await packageManager(root);
  const callOf = (each: string): string => `${manager} ${each === 'test' && manager !== 'bun' ? each : `run ${each}`}`;
  const call = isOfOtherRunner ? [runner, ...RUNNERS[runner].runOnce].join(' ') : callOf(name);
  // Reporters on the command line replace those of the config.
  if (config && script && !/\s--reporters?\b/.test(words)) {
    const others = [...scripts].flatMap(([each, text]) => {
      const path = runnerIn(text)?.name === runner && configNamedIn(text);
      const other = path && resolve(root, path) !== config.path && configAt(runner, resolve(root, path));
      return other && !isGated(other)
        ? ['', messages.gateOtherConfig({ call: callOf(each), command: qmexpectCommand(['run', '--script', each]) })]
        : [];
    });
    return [
      messages.gateConfig({ call, file: inputFile(config.path).name }),
      ...linesForConfig(config),
      ...(named ? [] : others),
    ];
  }
  if (isOfOtherRunner) return [];
  const lines = Object.entries(scriptsFor(name, script, runner)).map((pair) =>
    pair.map((text) => JSON.stringify(text)).join(': '),
  );
  return [messages.gateScripts({ call }), ...indent(lines.join(',\n'), 2)];
}

/** Whether the run had a config of its own, as a suite of end-to-end tests often has. */
export function hasNamedConfig(root: string, header: RunHeader): boolean {
  const script = readScripts(root).get(header.annotations[SCRIPT] ?? '');
  return configNamedIn(`${script} ${startOf(header).runnerArgs.join(' ')}`) !== undefined;
}
