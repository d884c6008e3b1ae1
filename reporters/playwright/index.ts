export type { UserOptions } from '../../src/project/options.js';
export { QmexpectReporter as default } from './reporter.js';
