/** Suites that a config names, each a list of labels and of other such names. */
export type NamedSuites = Readonly<Record<string, readonly string[]>>;

/** The labels with each named suite replaced by what it holds. Inside itself, a name is an ordinary label. */
export function expandNamed(suites: NamedSuites, labels: readonly string[], within: readonly string[] = []): string[] {
  const expanded = labels.flatMap((label) =>
    Object.hasOwn(suites, label) && !within.includes(label)
      ? expandNamed(suites, suites[label]!, [...within, label])
      : label,
  );
  return [...new Set(expanded)];
}
