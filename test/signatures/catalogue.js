/**
 * Failing tests for every built-in matcher of Vitest and Jest, as the source of one test file. In a test, `v` is 1, or 2
 * in the worse variant, `pick(a, b)` follows it, and `noise` differs in every run.
 */

/** What must get another signature in the worse variant. */
const VALUES = {
  toBe: `expect(v).toBe(0)`,
  'toBe, expected': `expect(0).toBe(v)`,
  'toBe, text': `expect('a "b" ' + v).toBe('a')`,
  'toBe, noise in a text': `expect('user ' + noise + ' has ' + v).toBe('user ' + noise + ' has 0')`,
  'toBe, empty text': `expect('').toBe('a' + v)`,
  'toBe, lines': `expect('a\\nb' + v + '\\nc').toBe('a\\nb\\nc')`,
  'toBe, white space': `expect(pick('a\\n', 'a ')).toBe('a')`,
  'toBe, white space in lines': `expect(pick('a \\nb', 'a  \\nb')).toBe('a\\nb')`,
  'toBe, long text': `expect('x'.repeat(30000) + v).toBe('x'.repeat(30000))`,
  'toBe, many lines': `expect(count(40).map((n) => (n === 10 + v ? 'b' : 'a')).join('\\n')).toBe('a\\n'.repeat(39) + 'a')`,
  'toBe, type': `expect(pick(1, '1')).toBe(null)`,
  'toBe, undefined': `expect(undefined).toBe(v)`,
  'toBe, undefined expected': `expect({ a: v }).toBe(undefined)`,
  'toBe, objects': `expect({ a: v }).toBe({ a: 0 })`,
  'toBe, BigInt': `expect(BigInt(v)).toBe(0n)`,
  'toBe, with a message': [`expect(v, 'the count').toBe(0)`, 'vitest'],
  'not.toBe': `expect(v).not.toBe(v)`,
  toEqual: `expect({ a: 1, b: [{ c: v }] }).toEqual({ a: 1, b: [{ c: 0 }] })`,
  'toEqual, noise': `expect({ id: noise, n: v }).toEqual({ id: expect.any(Number), n: 0 })`,
  'toEqual, noise on both sides': `expect({ a: [noise], n: v }).toEqual({ a: [noise], n: 0 })`,
  'toEqual, noise of any length': `const a = count(noise % 30); expect({ a, n: v }).toEqual({ a, n: 0 })`,
  'toEqual, noise in an array': `expect([noise, v]).toEqual([expect.anything(), 0])`,
  'toEqual, another key': `expect({ a: { n: v - 1 }, b: { n: 2 - v } }).toEqual({ a: { n: 0 }, b: { n: 0 } })`,
  'toEqual, another index': `expect(count(6).map((n) => ({ ok: n !== v }))).toEqual(count(6).map(() => ({ ok: true })))`,
  'toEqual, a far index': `expect(count(99).map((n) => ({ ok: n !== 30 * v }))).toEqual(count(99).map(() => ({ ok: true })))`,
  'toEqual, one more difference': `expect({ a: 1, b: v }).toEqual({ a: 0, b: 1 })`,
  'toEqual, 3,000 keys': `expect({ ...wide(), k1500: { a: { b: v } } }).toEqual(wide())`,
  'toEqual, deep': `expect(nest(15, v)).toEqual(nest(15, 0))`,
  'toEqual, other types': `expect({ a: [v] }).toEqual([1])`,
  'toEqual, Map and Set': `expect(new Map([['a', new Set([v])]])).toEqual(new Map([['a', new Set([0])]]))`,
  'toEqual, bytes': `expect(Uint8Array.of(1, v)).toEqual(Uint8Array.of(1, 0))`,
  'toEqual, Buffer': `expect(Buffer.of(1, v)).toEqual(Buffer.of(1, 0))`,
  'toEqual, errors': `expect(new Error('e' + v)).toEqual(new Error('e'))`,
  'toEqual, RegExp': `expect(new RegExp('a' + v)).toEqual(/a/)`,
  'toEqual, a cycle': `const a = { v }; a.a = a; expect(a).toEqual({ v: 0 })`,
  'toEqual, text within': `expect({ a: 'x\\n  y' + v + '\\nz' }).toEqual({ a: 'x\\n  y\\nz' })`,
  'not.toEqual': `expect({ a: v }).not.toEqual({ a: v })`,
  'expect.any': `expect({ a: v }).toEqual({ a: expect.any(String) })`,
  'expect.any, alone': `expect(v).toEqual(expect.any(String))`,
  'expect.anything': `expect({ a: pick(null, undefined) }).toEqual({ a: expect.anything() })`,
  'expect.closeTo': `expect({ a: v }).toEqual({ a: expect.closeTo(0.5) })`,
  'expect.stringContaining': `expect({ a: 'b' + v }).toEqual({ a: expect.stringContaining('c') })`,
  'expect.stringMatching': `expect('b' + v).toEqual(expect.stringMatching(/c/))`,
  'expect.arrayContaining': `expect([v, 5]).toEqual(expect.arrayContaining([1, 2]))`,
  'expect.objectContaining': `expect({ a: v, id: noise }).toEqual(expect.objectContaining({ a: 0 }))`,
  'expect.objectContaining, within': `expect([{ a: v, id: noise }]).toEqual([expect.objectContaining({ a: 0 })])`,
  'expect.objectContaining, matched': `expect({ o: { a: 1, id: noise }, n: v }).toEqual({ o: expect.objectContaining({ a: 1 }), n: 0 })`,
  'expect.not': `expect({ a: 'b' + v }).toEqual({ a: expect.not.stringContaining('b') })`,
  'expect.arrayOf': [`expect({ a: [v] }).toEqual({ a: expect.arrayOf(expect.any(String)) })`, 'jest30'],
  'expect.toBeOneOf': [`expect({ a: v, id: noise }).toEqual({ a: expect.toBeOneOf([5]), id: noise })`, 'vitest'],
  'expect.schemaMatching': [`expect({ a: v }).toEqual({ a: expect.schemaMatching(never) })`, 'vitest4', 'vitest5'],
  toStrictEqual: `expect({ a: v, b: undefined }).toStrictEqual({ a: 0 })`,
  'toStrictEqual, class': `expect(pick(new (class A {})(), new (class B {})())).toStrictEqual({})`,
  toMatchObject: `expect({ a: { b: v, id: noise }, id: noise }).toMatchObject({ a: { b: 0 } })`,
  'toMatchObject, more keys': `expect({ a: v, ...count(noise % 9) }).toMatchObject({ a: 0 })`,
  toBeCloseTo: `expect(v).toBeCloseTo(0.5)`,
  toBeDefined: `expect(v).not.toBeDefined()`,
  toBeUndefined: `expect({ a: v }).toBeUndefined()`,
  toBeNull: `expect(v).toBeNull()`,
  toBeNaN: `expect(v).toBeNaN()`,
  toBeTruthy: `expect(pick(0, '')).toBeTruthy()`,
  toBeFalsy: `expect({ a: v }).toBeFalsy()`,
  toBeGreaterThan: `expect(v).toBeGreaterThan(5)`,
  toBeGreaterThanOrEqual: `expect(v).toBeGreaterThanOrEqual(5)`,
  toBeLessThan: `expect(v).toBeLessThan(0)`,
  toBeLessThanOrEqual: `expect(v).toBeLessThanOrEqual(0)`,
  toBeInstanceOf: `expect(pick(new Set(), [])).toBeInstanceOf(Map)`,
  toBeTypeOf: [`expect(pick(1, true)).toBeTypeOf('string')`, 'vitest'],
  toBeOneOf: [`expect(v).toBeOneOf([5, 6])`, 'vitest'],
  toSatisfy: [`expect({ a: v }).toSatisfy(() => false)`, 'vitest'],
  toBeNullable: [`expect(v).toBeNullable()`, 'vitest4', 'vitest5'],
  toContain: `expect([v, 5]).toContain(0)`,
  'toContain, a long array': `expect([...count(50), 50 + v]).toContain(-1)`,
  'toContain, text': `expect('a'.repeat(200) + v).toContain('b')`,
  'not.toContain': `expect('abc' + v).not.toContain('b')`,
  toContainEqual: `expect([{ a: v }]).toContainEqual({ a: 0 })`,
  toHaveLength: `expect(count(v)).toHaveLength(0)`,
  'toHaveLength, noise': `expect(count(v).map(() => noise)).toHaveLength(0)`,
  toHaveProperty: `expect({ a: { b: v }, id: noise }).toHaveProperty('a.b', 0)`,
  'toHaveProperty, absent': `expect({ a: 1 }).toHaveProperty('b' + v)`,
  toMatch: `expect('a'.repeat(200) + v).toMatch(/b/)`,
  'toMatch, text': `expect('a' + v).toMatch('b')`,
  toThrow: `expect(thrower('e' + v)).toThrow('other')`,
  'toThrow, a pattern': `expect(thrower('e' + v)).toThrow(/other/)`,
  'toThrow, a class': `expect(thrower('e' + v)).toThrow(TypeError)`,
  'toThrow, an error': `expect(thrower('e' + v)).toThrow(new Error('other'))`,
  'not.toThrow': `expect(thrower('e' + v)).not.toThrow()`,
  'not.toThrow, a long message': `expect(thrower('e'.repeat(25) + v)).not.toThrow()`,
  resolves: `await expect(Promise.resolve({ a: v })).resolves.toEqual({ a: 0 })`,
  'resolves, rejected': `await expect(Promise.reject(new Error('e' + v))).resolves.toBe(0)`,
  rejects: `await expect(Promise.reject(new Error('e' + v))).rejects.toThrow('other')`,
  'rejects, resolved': `await expect(Promise.resolve({ a: v })).rejects.toThrow()`,
  toHaveBeenCalled: `expect(called([v])).not.toHaveBeenCalled()`,
  toHaveBeenCalledTimes: `expect(called(...count(v).map(() => []))).toHaveBeenCalledTimes(5)`,
  toHaveBeenCalledOnce: [`expect(called(...count(v + 1).map(() => []))).toHaveBeenCalledOnce()`, 'vitest'],
  toHaveBeenCalledWith: `expect(called([{ a: v }, 'x'])).toHaveBeenCalledWith({ a: 0 }, 'x')`,
  'toHaveBeenCalledWith, noise': `expect(called([{ a: v, id: noise }])).toHaveBeenCalledWith({ a: 0, id: expect.any(Number) })`,
  'toHaveBeenCalledWith, a noisy argument': `expect(called([noise, v])).toHaveBeenCalledWith(noise, 0)`,
  'toHaveBeenCalledWith, any argument': `expect(called([noise, v])).toHaveBeenCalledWith(expect.any(Number), 0)`,
  'toHaveBeenCalledWith, a part': `expect(called([{ a: v, id: noise }])).toHaveBeenCalledWith(expect.objectContaining({ a: 0 }))`,
  'toHaveBeenCalledWith, a part that matched': `expect(called([{ o: { a: 1, id: noise }, f: [noise], n: v }])).toHaveBeenCalledWith({ o: expect.objectContaining({ a: 1 }), f: expect.any(Array), n: 0 })`,
  'toHaveBeenCalledWith, another type': `expect(called([{ a: 'a' + v }])).toHaveBeenCalledWith({ a: expect.any(Number) })`,
  'toHaveBeenCalledWith, two calls': `expect(called([5], [v])).toHaveBeenCalledWith(0)`,
  'toHaveBeenCalledWith, no call': `expect(called()).toHaveBeenCalledWith({ a: v })`,
  'not.toHaveBeenCalledWith': `expect(called([v])).not.toHaveBeenCalledWith(v)`,
  toHaveBeenCalledExactlyOnceWith: [`expect(called([v])).toHaveBeenCalledExactlyOnceWith(0)`, 'vitest'],
  toHaveBeenLastCalledWith: `expect(called([5], [{ a: v }])).toHaveBeenLastCalledWith({ a: 0 })`,
  toHaveBeenNthCalledWith: `expect(called([{ a: v }], [5])).toHaveBeenNthCalledWith(1, { a: 0 })`,
  toHaveReturnedTimes: `expect(called(...count(v).map(() => []))).toHaveReturnedTimes(5)`,
  'toHaveReturnedTimes, expected': `expect(called()).toHaveReturnedTimes(v)`,
  toHaveReturnedWith: `expect(called([{ a: v }])).toHaveReturnedWith({ a: 0 })`,
  toHaveLastReturnedWith: `expect(called([5], [v])).toHaveLastReturnedWith(0)`,
  toHaveNthReturnedWith: `expect(called([v], [5])).toHaveNthReturnedWith(1, 0)`,
  toHaveResolvedTimes: [`expect(await resolved(...count(v))).toHaveResolvedTimes(5)`, 'vitest'],
  toHaveResolvedWith: [`expect(await resolved(v)).toHaveResolvedWith(0)`, 'vitest'],
  toHaveLastResolvedWith: [`expect(await resolved(v)).toHaveLastResolvedWith(0)`, 'vitest'],
  toHaveNthResolvedWith: [`expect(await resolved(v)).toHaveNthResolvedWith(1, 0)`, 'vitest'],
  toHaveBeenExhausted: [`expect(vi.when(called()).calledWith(v).thenReturnOnce(0)).toHaveBeenExhausted()`, 'vitest5'],
  toMatchSnapshot: `expect({ a: v, b: 1 }).toMatchSnapshot()`,
  'toMatchSnapshot, properties': `expect({ a: v, id: noise }).toMatchSnapshot({ a: 0 })`,
  toMatchInlineSnapshot: `expect(v).toMatchInlineSnapshot('0')`,
  toMatchFileSnapshot: [`await expect('a' + v).toMatchFileSnapshot('./file.txt')`, 'vitest'],
  toThrowErrorMatchingSnapshot: `expect(thrower('e' + v)).toThrowErrorMatchingSnapshot()`,
  toThrowErrorMatchingInlineSnapshot: `expect(thrower('e' + v)).toThrowErrorMatchingInlineSnapshot('"e"')`,
  'expect.assertions': `expect.assertions(5); for (const n of count(v)) expect(n).toBe(n)`,
  'expect.soft': [`expect.soft(1).toBe(0); expect.soft(v).toBe(5)`, 'vitest'],
  'expect.poll': [`await expect.poll(() => v, { timeout: 50, interval: 5 }).toBe(0)`, 'vitest'],
  'expect.unreachable': [`expect.unreachable('e' + v)`, 'vitest'],
  'expect.extend': `expect(v).toBeCustom()`,
  'chai: equal': [`expect({ a: v }).to.deep.equal({ a: 0 })`, 'vitest'],
  'chai: keys': [`expect({ ['a' + v]: 1 }).to.have.keys('b')`, 'vitest'],
  'chai: assert': [`assert.isAbove(v, 5)`, 'vitest'],
  'node:assert': `node.strictEqual(v, 0)`,
  'node:assert, deeply': `node.deepStrictEqual({ a: [v], id: noise }, { a: [0], id: noise })`,
  'an error': `throw new Error('e' + v)`,
  'an error’s type': `throw new (pick(TypeError, RangeError))('e')`,
  'an error’s cause': `throw new Error('fetch failed', { cause: new TypeError('e' + v) })`,
  'an error’s second cause': `throw new Error('a', { cause: new Error('b', { cause: new Error('e' + v) }) })`,
  'a cause that is a text': `throw new Error('a', { cause: 'e' + v })`,
  'a cause that is an object': `throw new Error('a', { cause: { code: v } })`,
  'a cause that has members': `throw new Error('a', { cause: new AggregateError([new Error('e' + v)]) })`,
  'an AggregateError': `throw new AggregateError([new Error('a'), new Error('e' + v)], 'all')`,
  'a path': `throw new Error('Cannot read ' + ['test', 'nope' + v + '.txt'].join(noise % 2 ? '/' : '\\\\'))`,
  'an AggregateError within one': `throw new AggregateError(['a', new AggregateError([new Error('e' + v)])])`,
  'a missing package': [`await import('no-such-package-' + v)`, 'vitest'],
  'a missing file': [`const path = './no-such-file-' + v + '.js'; await import(path)`, 'vitest'],
  'a missing module': [`require('./no-such-file-' + v)`, 'jest'],
  'a missing method to spy on': `(typeof vi === 'undefined' ? jest : vi).spyOn({}, 'm' + v)`,
  'an import that is no function': `pick(() => missing(), () => absent())()`,
  'a thrown text': `throw 'e' + v`,
  'a thrown object': `throw { code: v }`,
  'Testing Library': `throw notFound('Save ' + v)`,
  'Testing Library, waiting': `const error = notFound('Save ' + v); error.message += '\\n\\n' + page(); throw error`,
};

/** What has no value that could be worse. */
const PLAIN = {
  'toBe, equal objects': `expect({ a: 1 }).toBe({ a: 1 })`,
  'toBeDefined, undefined': `expect(undefined).toBeDefined()`,
  'not.toBeNull': `expect(null).not.toBeNull()`,
  'toThrow, nothing thrown': `expect(() => {}).toThrow()`,
  'toHaveBeenCalled, no call': `expect(called()).toHaveBeenCalled()`,
  'toHaveBeenCalled, no mock': `expect(1).toHaveBeenCalled()`,
  toHaveReturned: `expect(called()).toHaveReturned()`,
  'not.toHaveReturned': `expect(called([1])).not.toHaveReturned()`,
  toHaveResolved: [`expect(await resolved()).toHaveResolved()`, 'vitest'],
  toHaveBeenCalledBefore: [`const first = called([]); expect(called([])).toHaveBeenCalledBefore(first)`, 'vitest'],
  toHaveBeenCalledAfter: [`expect(called([])).toHaveBeenCalledAfter(called([]))`, 'vitest'],
  toBeFasterThan: [`expect(timed(noise)).toBeFasterThan(timed(1))`, 'vitest5'],
  toBeSlowerThan: [`expect(timed(1)).toBeSlowerThan(timed(noise))`, 'vitest5'],
  'expect.hasAssertions': `expect.hasAssertions()`,
  'a timeout': `await new Promise(() => {})`,
  // Jest 29 overflows its stack on this one.
  'a cause that is its own': [`const error = new Error('a'); error.cause = error; throw error`, 'vitest', 'jest30'],
};

const applies = (only, runner) => only.length === 0 || only.some((name) => runner.startsWith(name));

/** The cases that a runner has. One that is `valued` fails in another way in the worse variant. */
export function casesFor(runner) {
  return Object.entries({ ...VALUES, ...PLAIN })
    .map(([title, source]) => [title, ...[source].flat()])
    .filter(([, , ...only]) => applies(only, runner))
    .map(([title, body]) => ({ title, body, valued: title in VALUES }));
}

const HELPERS = `const node = process.getBuiltinModule('assert');
const v = process.env.WORSE ? 2 : 1, noise = 100 + Math.floor(Math.random() * 1e6);
const pick = (...both) => both[v - 1];
const count = (length) => Array.from({ length }, (_, n) => n);
const wide = () => Object.fromEntries(count(3000).map((n) => ['k' + n, { a: { b: 0 } }]));
const nest = (depth, leaf) => (depth ? { a: nest(depth - 1, leaf) } : leaf);
const thrower = (message) => () => { throw new Error(message); };
const mock = (body) => (typeof vi === 'undefined' ? jest : vi).fn(body);
const called = (...calls) => { const f = mock((a) => a); for (const call of calls) f(...call); return f; };
const resolved = async (...values) => { const f = mock(async (a) => a); for (const a of values) await f(a); return f; };
const never = { '~standard': { version: 1, vendor: 'test', validate: () => ({ issues: [{ message: 'no' }] }) } };
const timed = (mean) => ({ latency: { mean }, throughput: { mean: 1e7 / mean } });
const page = () => 'Ignored nodes: comments, script, style\\n<body>\\n  <p>\\n    ' + noise + '\\n  </p>\\n</body>';
const notFound = (text) => Object.assign(new Error(), {
  name: 'TestingLibraryElementError',
  message: 'Unable to find an element with the text: ' + text + '.\\n\\n' + page(),
});
const matchers = typeof chai === 'undefined' ? expect(0) : chai.Assertion.prototype;
process.getBuiltinModule('fs').writeFileSync('matchers.txt', Object.getOwnPropertyNames(matchers).join(' '));
expect.extend({ toBeCustom: (actual) => ({ pass: false, message: () => 'not custom: ' + actual }) });
`;

/** The files of a project in which each case fails. It is run with CI set, so that no snapshot is written, and lists the runner's matchers in `matchers.txt`. */
export function catalogueFiles(runner) {
  const vitest = runner.startsWith('vitest');
  const tests = casesFor(runner).map(
    ({ title, body }) => `test('${title}', async () => { ${body}; }${title === 'a timeout' ? ', 20' : ', 60000'});`,
  );
  const imports = vitest
    ? `import { missing, absent } from './empty.js';`
    : `const _empty = {}, missing = () => (0, _empty.missing)(), absent = () => (0, _empty.absent)();`;
  const head = vitest ? 'Vitest Snapshot v1' : `Jest Snapshot v1, ${JEST_GUIDES[runner]}`;
  return {
    'empty.js': 'export {};\n',
    'file.txt': 'a',
    'catalogue.test.js': `${imports}\n${HELPERS}${tests.join('\n')}\n`,
    '__snapshots__/catalogue.test.js.snap': `// ${head}

exports[\`toMatchSnapshot 1\`] = \`\n{\n  "a": 0,\n  "b": 1,\n}\n\`;

exports[\`toThrowErrorMatchingSnapshot 1\`] = \`"e"\`;
`,
  };
}

const JEST_GUIDES = { jest29: 'https://goo.gl/fbAQLP', jest30: 'https://jestjs.io/docs/snapshot-testing' };
