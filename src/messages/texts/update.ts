/** `accept`, `prune` and `lint`. */
export const updateTexts = {} as const;

export const updateHelp = {} as const;
