import { fileOf, scopeOf, splitProject, withoutProject } from '../result/id.js';
import { listedId, type Outcome, Result } from '../result/result.js';

/** A test that a run had. Its id has its project. One that passed by failing, as it was marked to, is UNTESTED here. */
export interface LoggedTest {
  readonly id: string;
  readonly outcome: Outcome;
}

/**
 * The id and outcome of every result, for the questions that can only be asked once the run has ended. Each suite's
 * are joined into one string, so that a million results take some 30 MB.
 */
export class TestLog {
  readonly #suites: { readonly scope: string; readonly joined: string }[] = [];
  #scope = '';
  #current: string[] = [];

  add(result: Result): void {
    const id = listedId(result);
    const scope = scopeOf(id);
    if (scope !== this.#scope) this.#endSuite();
    this.#scope = scope;
    this.#current.push(result.annotations[Result.INVERTED] ? 'UNTESTED' : result.outcome, id.slice(scope.length));
  }

  #endSuite(): void {
    if (this.#current.length > 0) this.#suites.push({ scope: this.#scope, joined: this.#current.join('\0') });
    this.#current = [];
  }

  /** Each file and suite that directly holds a test, as in `a.test.js > totals > `, without its project. */
  scopes(): Set<string> {
    this.#endSuite();
    return new Set(this.#suites.map(({ scope }) => splitProject(scope)[1]));
  }

  /** The ids that hold this text, without their projects. */
  idsHolding(text: string): string[] {
    this.#endSuite();
    const suites = this.#suites.filter(({ scope, joined }) => scope.includes(text) || joined.includes(text));
    return suites.flatMap(({ scope, joined }) =>
      joined
        .split('\0')
        .flatMap((title, at) =>
          at % 2 === 1 && (scope.includes(text) || title.includes(text)) ? withoutProject(scope) + title : [],
        ),
    );
  }

  /** The tests of the files that `isWanted` picks. It is given a file's id without the project. */
  *tests(isWanted: (file: string) => boolean = () => true): Iterable<LoggedTest> {
    this.#endSuite();
    for (const { scope, joined } of this.#suites) {
      if (!isWanted(fileOf(splitProject(scope)[1]))) continue;
      const texts = joined.split('\0');
      for (let at = 0; at < texts.length; at += 2) yield { outcome: texts[at] as Outcome, id: scope + texts[at + 1]! };
    }
  }
}
