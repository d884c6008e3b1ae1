/** The statements that fail. Each stands in an async function, unless it is a file's. */
const STATEMENTS = {
  assertion: 'expect(1).toBe(2);',
  lateAssertion: 'await pause(1); expect(1).toBe(2);',
  nodeAssert: 'assert.strictEqual(1, 2);',
  soft: 'expect.soft(1).toBe(2); expect.soft(3).toBe(4);',
  customSnapshot: 'expect(1).toMatchPicture();',
  exception: "throw new TypeError('broken');",
  notAnError: "throw 'broken';",
  emptyAggregate: 'await Promise.any([]);',
  softThenException: "expect.soft(1).toBe(2); throw new TypeError('broken');",
  timeout: 'await new Promise(() => {});',
  syntax: 'const = 1;',
};

/** What the statements and conditions call, by the text that shows a need for it. */
export const HELPERS = {
  'pause(': 'const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));',
  'isFirstTry(': 'const tried = new Set();\nconst isFirstTry = (key) => !tried.has(key) && tried.add(key);',
  'isFirstProcess(': `const isFirstProcess = (key) => {
  const mark = \`.marks/\${VIEW}-\${key}\`;
  return !fs.existsSync(mark) && (fs.mkdirSync(mark, { recursive: true }), true);
};`,
  'spoiled.': 'const spoiled = new Set();',
  'late.push(': 'const late = [];',
  'toMatchPicture(': `expect.extend({
  toMatchPicture() {
    this.snapshotState.unmatched++;
    return { pass: false, message: () => 'The picture differs.' };
  },
});`,
};

export const inViews = (views) => `${JSON.stringify(views)}.includes(VIEW)`;

/** When the fault fires, as an expression. `key` is its owner's name within the trial. */
export function conditionOf(fault, key) {
  if (!fault || fault.mended) return 'false';
  const when = {
    firstTry: `isFirstTry('${key}')`,
    firstProcess: `isFirstProcess('${key}')`,
    afterNeighbour: `spoiled.has('${key}')`,
  }[fault.when];
  return [fault.in && inViews(fault.in), when].filter(Boolean).join(' && ') || 'true';
}

export function faultSource(fault, key, statement = STATEMENTS[fault?.kind]) {
  const condition = conditionOf(fault, key);
  if (condition === 'false') return '';
  // The control may mend a syntax error in one project alone, so there it must not be in the file's own text.
  const guarded = fault.kind === 'syntax' ? `eval('${statement}');` : statement;
  return condition === 'true' ? statement : `if (${condition}) { ${guarded} }`;
}
