/** Paths through a history. A line starts with its oldest commit, and each is a parent of the next. */

/** The commits to search and the parents of each, with no commit after one of its parents. */
export type Graph = ReadonlyMap<string, readonly string[]>;

/** From `base` to `tip`, by first parents wherever those lead to `base`. */
export function mainLine(graph: Graph, base: string, tip: string): string[] {
  const descendants = new Set([base]);
  for (const [commit, parents] of [...graph].reverse())
    if (parents.some((parent) => descendants.has(parent))) descendants.add(commit);
  const line = [tip];
  while (line.at(-1) !== base) line.push(graph.get(line.at(-1)!)!.find((parent) => descendants.has(parent))!);
  return line.reverse();
}

/** The branch that ends in `tip`, from where it left the history of `other`. */
export function sideLine(graph: Graph, tip: string, other: string): string[] {
  const shared = new Set([other]);
  for (const [commit, parents] of graph) if (shared.has(commit)) for (const parent of parents) shared.add(parent);
  const line: string[] = [];
  for (let commit: string | undefined = tip; commit; commit = shared.has(commit) ? undefined : graph.get(commit)?.[0])
    line.push(commit);
  return line.reverse();
}
