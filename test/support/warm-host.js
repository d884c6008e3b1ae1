// Runs one qmexpect command after another for warm.js. Each gets new instances of the built modules, and this
// process's real folder, variables and output. It has ended when the event loop is empty, as a process would.
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SourceTextModule, SyntheticModule } from 'node:vm';
import { END, NEEDS_PROCESS } from './warm.js';

const HOME = process.cwd();

// A module of the user's would stay in Node's caches, and see another instance of qmexpect.
const { load } = Module.prototype;
Module.prototype.load = function (file) {
  if (!/[\\/]node_modules[\\/](?!qmexpect)/.test(file)) process.exit(NEEDS_PROCESS);
  return load.call(this, file);
};

async function dependency(name) {
  const exports = await import(name);
  return new SyntheticModule(Object.keys(exports), function () {
    for (const [key, value] of Object.entries(exports)) this.setExport(key, value);
  });
}

function evaluate(entry) {
  const modules = new Map();
  const chunk = (url) =>
    new SourceTextModule(readFileSync(fileURLToPath(url), 'utf8'), {
      identifier: url,
      initializeImportMeta: (meta) => Object.assign(meta, { url }),
      importModuleDynamically: start,
    });
  const find = (name) => {
    if (name.startsWith('file:')) process.exit(NEEDS_PROCESS);
    if (!modules.has(name))
      modules.set(name, name.startsWith('./') ? chunk(new URL(name, entry).href) : dependency(name));
    return modules.get(name);
  };
  // Two imports at once may share a chunk, which cannot be linked by both.
  let linking = Promise.resolve();
  async function start(name) {
    const module = await find(name);
    await (linking = linking.then(() => module.status === 'unlinked' && module.link(find)));
    await module.evaluate();
    return module;
  }
  return start('./cli.js');
}

process.on('message', async ({ cliPath, args, cwd, env }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [process.execPath, cliPath, ...args];
  process.channel.unref();
  process.once('beforeExit', () => {
    process.channel.ref();
    process.chdir(HOME);
    process.stdout.removeAllListeners('error');
    for (const stream of [process.stdout, process.stderr]) stream.write(`${END}${process.exitCode ?? 0}\n`);
    process.exitCode = undefined;
  });
  await evaluate(pathToFileURL(cliPath));
});
