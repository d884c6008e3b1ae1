import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '../../support/start.js';

/** Returns a function that runs a qmexpect command in the folder, adds it to the transcript, and says whether it was red. */
export function commandIn(dir, modules, env) {
  return async (...args) => {
    const { code, output } = await start(process.execPath, [join(modules, 'qmexpect/dist/esm/cli.js'), ...args], {
      cwd: dir,
      env,
    });
    writeFileSync(join(dir, 'transcript.log'), `$ qmexpect ${args.join(' ')}\n${output}[exit ${code}]\n\n`, {
      flag: 'a',
    });
    if (code > 1) throw new Error(`qmexpect ${args.join(' ')} ended with ${code}. See ${dir}`);
    return code === 1;
  };
}
