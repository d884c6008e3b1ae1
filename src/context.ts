/** The run's context properties, from `qmexpect run -c name=value`. */
export const context: Readonly<Record<string, string | undefined>> = Object.freeze(
  JSON.parse(process.env.__QMEXPECT_CONTEXT ?? '{}') as Record<string, string>,
);
