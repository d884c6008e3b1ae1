const CALLER = /\b_callCircusHook\b.*\n(?:.*\n){0,5}?.*\b_runTest(sForDescribeBlock)?/;

/** Which kind of hook a stack of jest-circus comes from. After an `await`, a stack no longer shows it. */
export function jestHookIn(stack: string): 'beforeAll' | 'each' | undefined {
  if (!stack.includes('_callCircusHook')) return undefined;
  return CALLER.exec(stack)?.[1] ? 'beforeAll' : 'each';
}
