export type { UserOptions } from '../../src/run/options.js';
export { withQmexpect } from './config.js';
export { QmexpectReporter as default } from './reporter.js';
