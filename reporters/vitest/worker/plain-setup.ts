/** The setup file of a project whose tests all just run. Every test file pays for it, so it leaves out the list's code. */
import { start } from './start.js';

await start();
