export interface Frame {
  readonly method: string;
  /** An absolute path, or a name such as `node:fs`. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

const STACK_LINE = /^\s+at .*(?::\d+:\d+|<anonymous>|native|index \d+)\)?$/;
const FRAME = /^\s+at (?:async )?(?:([^(]*?) \()?(.*):(\d+):(\d+)\)?$/;
const RUNNER_FRAME =
  /^node:|^internal\/|\/jest-worker\.cjs$|\/node_modules\/(?:@vitest|@jest|@babel|vitest|vite|vite-node|rolldown|rollup|esbuild|tinypool|tinyspy|chai|expect|emittery|p-limit|qmexpect|(?:babel-|ts-)?jest(?:-[a-z-]+)?)\//;

export function isStackLine(line: string): boolean {
  return STACK_LINE.test(line);
}

/** The frames in the text of a V8 stack. */
export function parseFrames(stack: string): Frame[] {
  return stack.split('\n').flatMap((text) => {
    const [, method = '', file, line, column] = (text.length < 2000 && FRAME.exec(text)) || [];
    if (!file) return [];
    return [
      {
        method: method.replace(/^Object\.(?:<anonymous>|to[A-Z]\w+)$/, ''),
        file,
        line: Number(line),
        column: Number(column),
      },
    ];
  });
}

/** Whether the frame belongs to Node, the runner or its tools, and so says nothing about the test. */
export function isRunnerFrame({ file }: Frame): boolean {
  return RUNNER_FRAME.test(file.replaceAll('\\', '/'));
}
