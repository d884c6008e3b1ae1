import { variableName } from '../fields/sources.js';
import { messages } from '../messages/catalogue.js';
import { errorMessage, explain, InputError } from '../messages/error.js';
import { io, type Io, printTo } from '../messages/io.js';
import { pastedArgument } from '../messages/shell.js';
import { withSuggestion } from '../messages/suggest.js';
import { forgetMessages, givenOptions, loadMessagesForGood, resolveOptions, sharedFields } from '../project/options.js';
import { wordCommandsFor } from '../project/package-manager.js';
import { findRoot, readManifestIfAny } from '../project/root.js';
import { warn } from '../report/sinks.js';
import { VERSION } from '../run/gate/header.js';
import { type Command, withSharedFlags } from './command.js';
import { parseFlags } from './flags.js';
import { recordRefusal, run } from './run.js';

const VARIABLE = variableName('messages');

function print(text: string): number {
  io.stdout.write(`${text}\n`);
  return 0;
}

/** Takes up the team's wording before anything is said, help and errors in the other flags included. */
function reword(root: string, args: readonly string[]): void {
  const at = args.findLastIndex((arg) => /^--messages(?:=|$)/.test(arg));
  const flag = at < 0 ? [] : args.slice(at, args[at]!.includes('=') ? at + 1 : at + 2);
  const file = parseFlags({ messages: sharedFields.messages }, flag).flags.messages ?? process.env[VARIABLE];
  if (typeof file === 'string' && file) loadMessagesForGood(file);
  try {
    resolveOptions(root);
  } catch {
    // A command that needs the options will report this. Help must work all the same.
  }
}

async function overview(): Promise<string> {
  const { mainHelp, commands } = await import('./commands.js');
  return mainHelp(commands);
}

async function commandNamed(name: string): Promise<Command> {
  // The tests wait for whatever `run` and `check` load, so they load no other command.
  if (name === 'run') return withSharedFlags(run);
  if (name === 'check') return withSharedFlags((await import('./check.js')).check);
  const { commands } = await import('./commands.js');
  if (Object.hasOwn(commands, name)) return commands[name]!;
  throw new InputError(withSuggestion(messages.unknownCommand({ name }), name, Object.keys(commands)));
}

async function dispatch([name, ...args]: readonly string[]): Promise<number> {
  if (name === '--version' || name === '-v') return print(VERSION);
  if (name === 'help' && args[0]) return dispatch([...args, '--help']);
  const root = findRoot(process.cwd());
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  reword(root, own);
  await wordCommandsFor(root);
  if (name === '--help' || name === '-h' || name === 'help') return print(await overview());
  if (name === undefined) {
    io.stderr.write(`${await overview()}\n`);
    return 2;
  }
  // Only `run --targets` calls this one, so the help leaves it out.
  if (name === 'target') return (await import('../run/targets/remote.js')).serveTarget(root).then(() => 0);
  const command = await commandNamed(name);
  if (own.includes('--help') || own.includes('-h'))
    return print((await import('./commands.js')).commandHelp(name, command));
  const passesOn = command.operands.includes('-- runner args') ? name : undefined;
  try {
    const parsed = parseFlags(command.fields, args, passesOn);
    // A merge may have left package.json in conflict too.
    const isUnreadable = name === 'resolve' && Object.keys(readManifestIfAny(root)).length === 0;
    const options = isUnreadable ? givenOptions(parsed.flags) : resolveOptions(root, undefined, parsed.flags);
    return await command.run({ ...parsed, root, options });
  } catch (error) {
    if (name === 'run' || name === 'check') recordRefusal(root, own, errorMessage(error));
    throw error;
  }
}

/** Runs one command, and returns its exit code: 0 green, 1 red, 2 for a wrong call or unreadable input. */
export async function main(argv: readonly string[], streams: Io): Promise<number> {
  printTo(streams);
  forgetMessages();
  try {
    return await dispatch(argv.map((arg) => pastedArgument(arg)));
  } catch (error) {
    warn(explain(error));
    return 2;
  }
}
