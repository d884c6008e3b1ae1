import { setFlagsFromString } from 'node:v8';
import type { Entry } from '../../expectations/entry.js';
import { EXPECT_PASS, type Expectation, type Expectations } from '../../expectations/expectations.js';
import { messages } from '../../messages/catalogue.js';
import { InputError, type Place } from '../../messages/error.js';
import { resourceOf } from '../../result/id.js';
import { shorten } from '../../result/text.js';
import type { XmlElement } from '../xml.js';

interface Rule {
  readonly id: RegExp;
  readonly filters: readonly { readonly name: string; readonly value: RegExp }[];
  readonly expectation: Expectation;
}

const PYTHON = /\\[^]|\[\^?\]|\(\?P<|\(\?P=(\w+)\)|\{,(?=\d+\})/g;
const JAVASCRIPT: Readonly<Record<string, string>> = {
  '\\A': '^',
  '\\Z': '$',
  '[]': '[\\]',
  '[^]': '[^\\]',
  '(?P<': '(?<',
  '{,': '{0,',
};

/** A Python expression, anchored at the start only, as `re.match` takes it. */
function compile(source: string, place: Place): RegExp {
  const [inline = '', flags = ''] = /^\(\?([ims]+)\)/.exec(source) ?? [];
  const translated = source
    .slice(inline.length)
    .replace(PYTHON, (found, group?: string) => (group ? `\\k<${group}>` : (JAVASCRIPT[found] ?? found)));
  try {
    return new RegExp(translated, `${flags}y`);
  } catch {
    throw new InputError(messages.badRuleExpression({ found: shorten(source, 80) }), place);
  }
}

function matches(expression: RegExp, text: string | undefined): boolean {
  expression.lastIndex = 0;
  return text !== undefined && expression.test(text);
}

/** A misspelt filter that was passed over would widen its rule. */
function childrenOf({ children }: XmlElement, allowed: readonly string[], file: string): readonly XmlElement[] {
  const stray = children.find(({ name }) => !allowed.includes(name));
  if (!stray) return children;
  const problem = messages.unknownRuleElement({
    found: shorten(stray.name, 40),
    allowed: allowed.map((name) => `<${name}>`).join(', '),
  });
  throw new InputError(problem, { file, line: stray.line });
}

function toRule(element: XmlElement, file: string): Rule {
  const place = { file, line: element.line };
  const id = element.attributes.test_id?.normalize();
  const outcome = element.attributes.outcome?.trim().toUpperCase();
  if (id === undefined || (outcome !== 'PASS' && outcome !== 'FAIL')) throw new InputError(messages.badRule(), place);
  const children = childrenOf(element, ['annotation', 'description'], file);
  const filters = children
    .filter(({ name }) => name === 'annotation')
    .map(({ attributes: { name, value }, line }) => {
      if (name === undefined || value === undefined) throw new InputError(messages.badRuleFilter(), { file, line });
      return { name: name.normalize(), value: compile(value.normalize(), { file, line }) };
    });
  const reason = children
    .find(({ name }) => name === 'description')
    ?.text.trim()
    .replace(/\s+/g, ' ');
  const entry: Entry = { outcomes: [outcome], id, conditions: [], signatures: [], reason, ...place };
  const expectation = outcome === 'PASS' ? EXPECT_PASS : { ...EXPECT_PASS, outcomes: entry.outcomes, entries: [entry] };
  return { id: compile(id, place), filters, expectation };
}

/** QMTest's XML expectations: the last rule that matches wins. Like a pattern, a rule never excuses a resource. */
export function qmtestRules(root: XmlElement, file: string): Expectations {
  // V8 then hands an expression such as `(a+)+b` to its linear engine, in place of backtracking for ever.
  setFlagsFromString('--enable-experimental-regexp-engine-on-excessive-backtracks');
  const rules = childrenOf(root, ['expectation'], file).map((element) => toRule(element, file));
  return {
    kind: 'rules',
    present: true,
    entries: [],
    lookup(id, { facts }) {
      const holds = (rule: Rule): boolean =>
        matches(rule.id, id) && rule.filters.every(({ name, value }) => matches(value, facts.get(name)));
      return (resourceOf(id) ? undefined : rules.findLast(holds))?.expectation ?? EXPECT_PASS;
    },
    skipsIn: () => false,
  };
}
