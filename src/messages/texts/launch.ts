/** Starting a runner: scripts, rechecks and what keeps a run from starting. */
export const launchTexts = {} as const;
