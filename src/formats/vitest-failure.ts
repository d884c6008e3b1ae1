const PLAIN_ASSERTION =
  /^(?:Snapshot .*mismatched|expected (?:any )?number of assertion|Expect test to fail|promise (?:rejected|resolved) "|snapshot function didn't throw|Matcher did not succeed)/;

/** Whether the message is of one of the assertions that Vitest throws as a plain `Error`. */
export function isPlainAssertion(message: string): boolean {
  return PLAIN_ASSERTION.test(message);
}
