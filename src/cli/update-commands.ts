import type { Command } from './command.js';

/** The commands that change or check the expectations. */
export const updateCommands: Readonly<Record<string, Command>> = {};
