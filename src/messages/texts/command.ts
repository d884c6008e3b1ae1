/** `run`, `ls`, targets and databases. */
export const commandTexts = {} as const;

export const commandHelp = {} as const;
