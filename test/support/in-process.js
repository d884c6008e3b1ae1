import { pathToFileURL } from 'node:url';
import { cleanEnv } from './start.js';

/** The commands that start no runner and no server. */
const COMMANDS = ['summarize', 'accept', 'prune', 'lint', 'resolve'];

/** A process has one current folder, so a second command at the same time needs its own. */
let isBusy = false;

/** Node would keep a module that the command loads, such as a stream, for the next command. */
const namesModule = (arg) => /\.[cm]?js(?:\(|$)/.test(arg) && !/\.(?:test|spec)\./.test(arg);

export const fitsInProcess = (args) => !isBusy && COMMANDS.includes(args[0]) && !args.some(namesModule);

function setVariables(variables) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, Object.fromEntries(Object.entries(variables).filter(([, value]) => value !== undefined)));
}

/** Calls `main(argv, io)` of the built module at `mainPath`, and ends as `start` does. That saves starting Node. */
export async function callMain(mainPath, args, cwd) {
  isBusy = true;
  const { main } = await import(pathToFileURL(mainPath).href);
  const seen = { stdout: '', stderr: '', output: '' };
  const printer = (name) => ({ write: (text) => ((seen[name] += text), (seen.output += text)) });
  const [home, variables] = [process.cwd(), { ...process.env }];
  try {
    setVariables(cleanEnv());
    process.chdir(cwd);
    const code = await main(args, { stdout: printer('stdout'), stderr: printer('stderr') });
    return { code, signal: null, ...seen };
  } finally {
    process.chdir(home);
    setVariables(variables);
    isBusy = false;
  }
}
