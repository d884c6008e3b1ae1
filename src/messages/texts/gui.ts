/** The triage page and its server. */
export const guiTexts = {} as const;

export const guiHelp = {} as const;
