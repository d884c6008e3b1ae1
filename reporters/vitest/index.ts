export type { UserOptions } from '../../src/project/options.js';
export { qmexpect } from './plugin.js';
export { QmexpectReporter as default } from './reporter.js';
