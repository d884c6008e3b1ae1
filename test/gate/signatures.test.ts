import { expect, test } from 'vitest';
import { describeOn } from '../support/each-runner.js';
import { BOTH_RUNNERS, NODE_22, project } from '../support/project.js';

/** Each fails in one way, in words that differ from run to run. */
const STEADY = {
  path: `fs.readFileSync(process.cwd() + '/missing.json')`,
  'path in a value': `expect(process.cwd() + '/a').toBe(process.cwd() + '/b')`,
  'temporary name': `fs.readFileSync(os.tmpdir() + '/build-' + Math.random().toString(36).slice(2) + '/out.txt')`,
  port: `throw new Error('connect ECONNREFUSED 127.0.0.1:' + (20000 + n) + ', tried http://localhost:' + (30000 + n))`,
  duration: `throw new Error('gave up after ' + n + 'ms (' + n / 1000 + ' seconds)')`,
  uuid: `expect({ id: crypto.randomUUID(), ok: false }).toEqual({ id: crypto.randomUUID(), ok: true })`,
  timestamp: `expect(new Date().toISOString() + ' ' + Date.now() + ' ' + new Date()).toBe('never')`,
  date: `expect({ at: new Date() }).toEqual({})`,
  'stack in a message': `throw new Error('wrapped: ' + new Error('inner').stack)`,
  'JSON.parse': `JSON.parse('{"a":1,}')`,
  'node:assert': `assert.strictEqual('a long enough text', 'another long text')`,
  'node:assert deeply': `assert.deepStrictEqual({ a: [1, 2], b: 1 }, { a: [1, 3], b: 1 })`,
  'assert.ok': `assert.ok(n < 0)`,
  'assert.throws': `assert.throws(() => {})`,
};

/** Each fails in another way in the second run. */
const MOVING = {
  actual: `expect(second ? 3 : 1).toBe(2)`,
  expected: `expect(1).toBe(second ? 3 : 2)`,
  'deep in a long value': `expect({ rows: Array.from({ length: 60 }, (_, i) => (i === 40 && second ? -1 : i)) }).toEqual({ rows: [] })`,
  'deep in a long text': `expect('x'.repeat(300) + (second ? 'a' : 'b')).toBe('x'.repeat(300))`,
  'white space': `expect(second ? 'a\\n' : 'a ').toBe('a')`,
  'a number of seconds': `expect(second ? '5s' : '6s').toBe('7s')`,
  'a large number': `expect(second ? 1700000001 : 1700000002).toBe(0)`,
  type: `throw new (second ? TypeError : RangeError)('same')`,
  message: `throw new Error(second ? 'one' : 'two')`,
  'node:assert value': `assert.strictEqual(second ? 3 : 1, 2)`,
};

const source = `const [fs, os, assert] = ['fs', 'os', 'assert'].map((name) => process.getBuiltinModule(name));
const second = Boolean(process.env.SECOND), n = Math.floor(Math.random() * 9000) + 1;
${Object.entries({ ...STEADY, ...MOVING })
  .map(([title, body]) => `test('${title}', () => { ${body}; });`)
  .join('\n')}`;

describeOn(BOTH_RUNNERS)('%s', (runner) => {
  for (const { where, node, major, tags } of [
    { where: 'in one Node', node: process.execPath, major: process.versions.node.split('.')[0], tags: [] },
    { where: 'from one Node to another', node: NODE_22, major: '22', tags: ['more'] },
  ])
    test(`a signature moves with the error’s type and values, and with nothing else, ${where}`, { tags }, async () => {
      const first = project(runner, { 'a.test.js': source });
      await first.run();
      const second = project(runner, { 'a.test.js': `\n\n${source}`, 'b.test.js': `test('t', () => {});` });
      const args = [second.bin, ...(second.isVitest ? ['run'] : []), '--maxWorkers=2'];
      await second.exec(args, { node, env: { SECOND: '1', NO_COLOR: undefined, FORCE_COLOR: '1' } });
      expect(second.records()[0].annotations['qmexpect.node']).toBe(major);

      const signature = (suite, title) => suite.results()[`a.test.js > ${title}`].annotations['qmexpect.signature'];
      const moved = Object.keys({ ...STEADY, ...MOVING }).filter(
        (title) => signature(first, title) !== signature(second, title),
      );
      expect(moved).toEqual(Object.keys(MOVING));
    });
});
