import { isVitest } from '../model/features.js';
import { conditionOf, faultSource, HELPERS, inViews } from './faults.js';
import { suiteHookSource, testHookParts } from './hooks.js';

const indent = (lines) => lines.filter(Boolean).map((line) => `  ${line}`);

/** The text of one test file, and the keys of the snapshots that its tests take. */
export class TestFile {
  snapshots = [];
  #vitest;
  #file;
  #key;
  #fixtures = [];

  constructor(trial, file, key) {
    this.#vitest = isVitest(trial.runner);
    this.#file = file;
    this.#key = key;
    if (file.obsolete) this.snapshots.push('gone 1');
  }

  #snapshot(test, titles, key) {
    const name = titles.join(this.#vitest ? ' > ' : ' ');
    const hinted = test.snapshot === 'hinted';
    this.snapshots.push(`${name}${hinted ? `${this.#vitest ? ' > ' : ': '}${key}` : ''} 1`);
    const value = test.fault?.kind === 'snapshot' ? `${conditionOf(test.fault, key)} ? 2 : 1` : '1';
    return `expect(${value}).toMatchSnapshot(${hinted ? `'${key}'` : ''});`;
  }

  #testFunction(test, parts) {
    const fixtures = parts.map(({ fixture }) => fixture).filter(Boolean);
    const base = fixtures.length > 0 ? `test${this.#fixtures.length}` : 'test';
    if (fixtures.length > 0) this.#fixtures.push(`const ${base} = test.extend({ ${fixtures.join(', ')} });`);
    const mode = test.mode === 'fails' && !this.#vitest ? 'failing' : test.mode;
    const own = [base, test.concurrent && 'concurrent', mode].filter(Boolean).join('.');
    const skipped = own.replace(/(\.(skip|fails|failing))?$/, '.skip');
    return test.skipIn?.length > 0 ? `(${inViews(test.skipIn)} ? ${skipped} : ${own})` : own;
  }

  /** `spoils` is the key of the next test, if that fails only after this one. */
  #test(test, titles, key, spoils) {
    if (test.mode === 'todo') return [`test.todo('${test.title}');`];
    const parts = test.hooks.map((hook, index) => testHookParts(hook, `${key}h${index}`, `fixture${index}`));
    const context = new Set(['expect', ...parts.map(({ parameter }) => parameter).filter(Boolean)]);
    const mismatch = test.fault?.kind === 'snapshot';
    const timeout = test.fault?.kind === 'timeout' && !test.fault.mended ? 200 : undefined;
    const options = JSON.stringify({ retry: this.#file.retry && 1, timeout });
    const parameters = this.#vitest
      ? `${options === '{}' ? '' : `${options}, `}async ({ ${[...context].join(', ')} })`
      : 'async ()';
    return [
      `${this.#testFunction(test, parts)}('${test.title}', ${parameters} => {`,
      ...indent([
        spoils && `spoiled.add('${spoils}');`,
        ...parts.map(({ statement }) => statement),
        !mismatch && faultSource(test.fault, key),
        test.snapshot && this.#snapshot(test, titles, key),
      ]),
      !this.#vitest && timeout ? `}, ${timeout});` : '});',
    ];
  }

  #contents({ hooks, children }, titles, key) {
    const lines = hooks.map((hook, index) => suiteHookSource(hook, `${key}h${index}`));
    if (children.some((child) => child.hooks.some(({ kind, fault }) => kind === 'lateSoft' && fault)))
      lines.push('afterAll(() => { for (const assertion of late.splice(0)) assertion(); });');
    for (const [index, child] of children.entries()) {
      const path = [...titles, child.title];
      if (child.children) {
        const describe = ['describe', child.concurrent && 'concurrent', child.mode].filter(Boolean).join('.');
        lines.push(`${describe}('${child.title}', () => {`, ...indent(this.#contents(child, path, key + index)), '});');
      } else {
        const spoils = children[index + 1]?.fault?.when === 'afterNeighbour' && key + (index + 1);
        lines.push(...this.#test(child, path, key + index, spoils));
      }
    }
    return lines;
  }

  source() {
    const { fault, retry } = this.#file;
    const contents = this.#contents(this.#file, [], this.#key);
    const missing = this.#vitest ? "await import(`./${'missing'}.js`);" : "require('./missing.js');";
    const body = [
      faultSource(fault, this.#key, fault?.kind === 'missingImport' ? missing : undefined),
      retry && !this.#vitest && 'jest.retryTimes(1);',
      ...this.#fixtures,
      ...contents,
    ].filter(Boolean);
    const uses = (text) => body.some((line) => line.includes(text));
    const load = (name) =>
      this.#vitest ? `import ${name} from 'node:${name}';` : `const ${name} = require('node:${name}');`;
    const head = [
      uses('assert.') && load('assert'),
      uses('isFirstProcess(') && load('fs'),
      this.#vitest && (uses('VIEW') || uses('isFirstProcess(')) && 'const { VIEW } = process.env;',
      ...Object.keys(HELPERS)
        .filter(uses)
        .map((text) => HELPERS[text]),
    ];
    return `${[...head.filter(Boolean), ...body].join('\n')}\n`;
  }
}
