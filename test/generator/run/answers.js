/** Reads the verdict out of each thing that gives one. Each answer is true for red, and undefined where there is none. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

/** What a run leaves in its folder. They are taken away, so that the next command starts without. */
export function answersOfRun(dir, { output, red }, { script }) {
  const take = (name) => {
    const text = existsSync(join(dir, name)) ? readFileSync(join(dir, name), 'utf8') : undefined;
    rmSync(join(dir, name), { force: true });
    return text;
  };
  const data = /id="data">([^<]*)/.exec(take('page.html') ?? '')?.[1];
  const lastLine = output.match(/^(?:qmexpect: )?(?:RED|GREEN):/gm)?.at(-1);
  const headings = take('summary.md')?.match(/^## qmexpect: (?:red|green)/gm);
  return {
    'exit code': red,
    'last line': lastLine && lastLine.endsWith('RED:'),
    'job summary': headings && (headings.length > 1 ? 'several' : headings[0].endsWith('red')),
    'one-file page': data && JSON.parse(gunzipSync(Buffer.from(data, 'base64'))).reasons.length > 0,
    'next step': script && take('deployed') === undefined,
  };
}

/** `started` is a `qmexpect gui`. */
export async function answerOfPage(started) {
  try {
    const [address] = /http:\S+/.exec(await started.printed('Ctrl+C'));
    const { data } = await (await fetch(`${address}api/snapshot`)).json();
    return data.reasons.length > 0;
  } finally {
    started.child.kill();
    await started;
  }
}

/** A baseline that must excuse nothing: the run as it was, but in another leg, and all passed in its own. */
export function writeOtherLeg(dir, leg) {
  mkdirSync(join(dir, 'base'), { recursive: true });
  for (const name of readdirSync(join(dir, '.qmexpect')).filter((each) => each.endsWith('.jsonl'))) {
    const text = readFileSync(join(dir, '.qmexpect', name), 'utf8');
    writeFileSync(join(dir, 'base', `other-${name}`), text.replace(`"database":"${leg}"`, '"database":"oracle"'));
    writeFileSync(join(dir, 'base', `own-${name}`), text.replace(/"outcome":"(?:FAIL|ERROR)"/g, '"outcome":"PASS"'));
  }
}
