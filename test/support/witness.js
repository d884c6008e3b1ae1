/**
 * This suite runs under the gate that it tests, and a broken gate could excuse the very tests that say so.
 * The witness reads the states as the workers sent them, and has the last word on the exit code.
 */
export class Witness {
  #states = new Map();
  #began = new Set();

  onInit(vitest) {
    // Before any reporter hears of them, since the gate amends what they hear.
    const updateTasks = vitest.state.updateTasks.bind(vitest.state);
    vitest.state.updateTasks = (packs) => {
      for (const [id, result] of packs) {
        this.#states.set(id, result?.state);
        if (result?.startTime) this.#began.add(id);
      }
      updateTasks(packs);
    };
  }

  onTestRunEnd(modules, errors) {
    // A test of the other lane was not skipped: it was not asked for, and never began.
    const tests = modules
      .flatMap((module) => [...module.children.allTests()])
      .filter(({ id }) => this.#began.has(id) || ['pass', 'fail'].includes(this.#states.get(id)));
    const count = (state) => tests.filter(({ id }) => this.#states.get(id) === state).length;
    const [passed, failed] = [count('pass'), count('fail')];
    const red = [...this.#states.values()].includes('fail');
    // A file that does not load, a hook that throws and a stray error have no failed test to show for them.
    const broken = modules.filter(
      (module) =>
        this.#states.get(module.id) === 'fail' &&
        ![...module.children.allTests()].some(({ id }) => this.#states.get(id) === 'fail'),
    );
    this.#states.clear();
    process.once('exit', () => {
      console.log(
        `${passed} passed, ${failed + broken.length + errors.length} failed, ${tests.length - passed - failed} skipped`,
      );
      if (red) process.exitCode = 1;
    });
  }
}
