/** What to add to a runner's config so that it is gated. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readText } from '../../formats/text-file.js';
import { messages } from '../../messages/catalogue.js';
import { inputFile, readManifestIfAny } from '../../project/root.js';
import { indent } from '../../report/text/sections.js';
import { ANGULAR } from '../../runners/angular.js';
import { RUNNER_NAMES, type RunnerName, RUNNERS } from '../../runners/registry.js';
import { unsupported } from '../gate/runner-command.js';
import { installedRunners } from '../process/find-runner.js';
import { throughJsonReport } from './json-report.js';

/** A file that configures a runner. */
export interface RunnerConfig {
  readonly runner: RunnerName;
  readonly path: string;
  readonly text: string;
}

const CONFIGS_SHOWN = 5;

export function configAt(runner: RunnerName, path: string): RunnerConfig | undefined {
  if (!existsSync(path)) return undefined;
  if (basename(path) !== 'package.json') return { runner, path, text: readText(inputFile(path)) };
  const own = (readManifestIfAny(dirname(path)) as Record<string, unknown>)[runner];
  return typeof own === 'object' ? { runner, path, text: JSON.stringify(own) } : undefined;
}

/** The config that the runner finds in a folder by itself. */
export function configIn(folder: string, runner: RunnerName): RunnerConfig | undefined {
  const names = readdirSync(folder);
  const own = RUNNERS[runner].configs.flatMap((stem) =>
    names.filter((name) => name !== stem && name.replace(/\.config\.(?:[cm]?[jt]s|json)$/, '') === stem),
  );
  return configAt(runner, join(folder, own[0] ?? 'package.json'));
}

export const isGated = ({ text }: RunnerConfig): boolean => text.includes('qmexpect');

export function linesForConfig({ runner, path, text }: RunnerConfig): string[] {
  return indent(RUNNERS[runner].inConfig(basename(path), text).join('\n'), 2);
}

function toAdd(config: RunnerConfig): string[] {
  return [messages.addToConfig({ file: inputFile(config.path).name }), ...linesForConfig(config)];
}

function linesForAngular(root: string): string[] {
  const config = configIn(root, ANGULAR.runner);
  const isRead = readText(inputFile(join(root, ANGULAR.workspace))).includes(ANGULAR.option);
  const option = isRead ? [] : [messages.angularRunnerConfig(), `  ${ANGULAR.option}: true`];
  if (config && basename(config.path).startsWith(ANGULAR.config))
    return [...(isGated(config) ? [] : toAdd(config)), ...option];
  return [
    messages.createConfig({ file: `${ANGULAR.config}.mts` }),
    ...indent(ANGULAR.gatedConfig.join('\n'), 2),
    ...option,
  ];
}

/** For a script in which no runner was seen in these folders, though one may have been started through its API. */
export function adviceOnUnseenRunners(root: string, folders: readonly string[]): string[] {
  if (folders.length === 0) return [];
  const old = installedRunners(root).flatMap(({ name, bin }) =>
    unsupported(bin)?.older && !RUNNERS[name].secondary
      ? `${unsupported(bin)!.message}\n${throughJsonReport(name, root)}`
      : [],
  );
  if (old.length > 0) return old;
  const configs = folders.flatMap((folder) =>
    RUNNER_NAMES.flatMap((runner) => configIn(join(root, folder), runner) ?? []),
  );
  const ungated = configs.filter((config) => !isGated(config));
  const lines = existsSync(join(root, ANGULAR.workspace))
    ? linesForAngular(root)
    : ungated.slice(0, CONFIGS_SHOWN).flatMap(toAdd);
  if (ungated.length > CONFIGS_SHOWN) lines.push(messages.moreConfigs({ count: ungated.length - CONFIGS_SHOWN }));
  if (lines.length > 0) return [messages.unseenRunner(), ...lines];
  return folders[0] === '' && configs.length === 0
    ? [`${messages.unseenRunner()} ${messages.unseenWithoutConfig()}`]
    : [];
}
