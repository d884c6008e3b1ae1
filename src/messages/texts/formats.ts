/** Other tools' formats. */
export const formatTexts = {
  notResults: 'This is no results file that qmexpect reads. Check that it is the right file.',
} as const;
