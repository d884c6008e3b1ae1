#!/usr/bin/env node
import { messages } from '../messages/catalogue.js';
import { argumentsAsTyped } from '../project/package-manager.js';
import { warn } from '../report/sinks.js';
import { raiseExitCode } from '../run/gate/exit.js';
import { main } from './main.js';

let closed = false;
process.stdout.on('error', () => {
  if (!closed) warn(messages.outputClosed());
  closed = true;
  raiseExitCode();
});

void main(argumentsAsTyped(process.argv.slice(2)), process).then((code) => (process.exitCode = code || Number(closed)));
// If a promise never settles, Node exits with this.
process.exitCode = 2;
