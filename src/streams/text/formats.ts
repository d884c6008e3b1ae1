/** Apart from the report itself, which a runner that the command has started does not load. */
export const FORMATS = ['auto', 'full', 'brief', 'batch', 'stats', 'none'] as const;
export type Format = (typeof FORMATS)[number];
