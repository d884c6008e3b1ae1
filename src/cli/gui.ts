import type { Command } from './command.js';

export const guiCommands: Readonly<Record<string, Command>> = {};
