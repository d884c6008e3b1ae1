import { readFileSync } from 'node:fs';
import { data, Evaluator, Lexer, Parser } from '@actions/expressions';

/** The first code block under a heading of a page. */
export function snippet(page, heading) {
  const [, section] = readFileSync(`docs/${page}.md`, 'utf8').split(`# ${heading}`);
  return /```\w+\n([^]*?)```/.exec(section)[1];
}

const CANCELLED = { name: 'cancelled', minArgs: 0, maxArgs: 0, call: () => new data.BooleanData(false) };

/** The text with each `${{ … }}` worked out by GitHub's own library, for a job that nobody has cancelled. */
export function evaluate(text, contexts) {
  const values = JSON.parse(JSON.stringify(contexts), data.reviver);
  return text.replace(/\$\{\{(.*?)\}\}/g, (_, source) => {
    const expression = new Parser(new Lexer(source).lex().tokens, Object.keys(contexts), [CANCELLED]).parse();
    return new Evaluator(expression, values, new Map([['cancelled', CANCELLED]])).evaluate().coerceString();
  });
}
