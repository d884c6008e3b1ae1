import { MinimalReporter } from 'vitest/node';

/** A dot for each file, and the failures in full. The witness gives the counts, since Vitest's hold both lanes. */
export class Progress extends MinimalReporter {
  printTestModule(module) {
    this.ctx.logger.outputStream.write(module.state() === 'failed' ? 'x' : '.');
  }

  reportSummary(files, errors) {
    this.log();
    super.reportSummary(files, errors);
  }

  reportTestSummary() {}
}
