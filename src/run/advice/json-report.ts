import { messages } from '../../messages/catalogue.js';
import { installedCommand, qmexpectCommand } from '../../messages/shell.js';
import { type RunnerName, RUNNERS } from '../../runners/registry.js';
import { joinArguments, readScripts, writtenScript } from '../script/package-scripts.js';

const REPORT = 'test-results.json';

/** How to gate a runner that is too old for our reporter. Nothing, if we cannot read its report. */
export function throughJsonReport(runner: RunnerName, root: string): string {
  const { jsonReport } = RUNNERS[runner];
  if (!jsonReport) return '';
  const script = writtenScript(readScripts(root), 'test') ?? '';
  // The script may start the runner through a tool that configures it, as `react-scripts test` does.
  const isOneCommand = /^(?!(?:npm|pnpm|yarn|bun|turbo|nx|lerna|qmexpect) )[\w-]+(?: [^&|;<>"']*)?$/.test(script);
  const [command = '', ...args] = (isOneCommand ? script : runner).split(/ +/);
  const run = [command, ...joinArguments(runner, args, []), ...jsonReport, `--outputFile=${REPORT}`].join(' ');
  // A runner that crashes writes no report, and the last one must not pass for it.
  const [remove, then] = process.platform === 'win32' ? ['del', ' & '] : ['rm -f', '; '];
  const gated = [`${remove} ${REPORT}`, run, `qmexpect summarize ${REPORT}`].join(then);
  return messages.throughJson({
    run: installedCommand(run),
    accept: qmexpectCommand(['accept', REPORT]),
    file: REPORT,
    script: `"test": ${JSON.stringify(gated)}`,
  });
}
