export type { UserOptions } from '../../src/project/options.js';
export { withQmexpect } from './config.js';
export { QmexpectReporter as default } from './reporter.js';
