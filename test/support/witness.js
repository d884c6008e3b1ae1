/**
 * This suite runs under the gate that it tests, and a broken gate could excuse the very tests that say so.
 * The witness reads the states as the workers sent them, and has the last word on the exit code.
 */
export class Witness {
  #states = new Map();

  onTaskUpdate(packs) {
    for (const [id, result] of packs) this.#states.set(id, result?.state);
  }

  onTestRunEnd(modules) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const count = (state) => tests.filter(({ id }) => this.#states.get(id) === state).length;
    const [passed, failed] = [count('pass'), count('fail')];
    const red = [...this.#states.values()].includes('fail');
    this.#states.clear();
    process.once('exit', () => {
      console.log(`${passed} passed, ${failed} failed, ${tests.length - passed - failed} skipped`);
      if (red) process.exitCode = 1;
    });
  }
}
