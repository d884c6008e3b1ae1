import { ALL_RUNNERS } from '../runners/registry.js';

export interface Frame {
  readonly method: string;
  /** An absolute path, or a name such as `node:fs`. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

const STACK_LINE = /^\s+at .*(?::\d+:\d+|<anonymous>|native|index \d+)\)?$/;
const FRAME = /^\s+at (?:async )?(?:([^(]*?) \()?(.*):(\d+):(\d+)\)?$/;
const OF_RUNNERS = ALL_RUNNERS.map(({ worker, framePackages }) => `/${worker}|/node_modules/(?:${framePackages})/`);
const RUNNER_FRAME = new RegExp(['^node:|^internal/|/node_modules/qmexpect/', ...OF_RUNNERS].join('|'));

const REMEMBERED = 2000;

/** Most lines of a stack are the runner's, and the same for thousands of failures. */
function remembering<Answer>(work: (text: string) => Answer): (text: string) => Answer {
  const known = new Map<string, Answer>();
  return (text) => {
    let answer = known.get(text);
    if (answer !== undefined) return answer;
    if (known.size === REMEMBERED) known.clear();
    known.set(text, (answer = work(text)));
    return answer;
  };
}

const frameOf = remembering((text): Frame | false => {
  const parts = text.length < 2000 && FRAME.exec(text);
  if (!parts || !parts[2]) return false;
  const method = parts[1]?.replace(/^Object\.(?:<anonymous>|to[A-Z]\w+)$/, '') ?? '';
  return { method, file: parts[2], line: Number(parts[3]), column: Number(parts[4]) };
});

const isRunnerFile = remembering((file) => RUNNER_FRAME.test(file.replaceAll('\\', '/')));

export function isStackLine(line: string): boolean {
  return STACK_LINE.test(line);
}

/** The frames in the lines of a V8 stack. */
export function framesIn(lines: readonly string[]): Frame[] {
  return lines.map(frameOf).filter((frame) => frame !== false);
}

export function parseFrames(stack: string): Frame[] {
  return framesIn(stack.split('\n'));
}

/** Whether the frame belongs to Node, the runner or its tools, and so says nothing about the test. */
export function isRunnerFrame({ file }: Frame): boolean {
  return isRunnerFile(file);
}
