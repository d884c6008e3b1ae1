import { runnerTexts } from '../runners/texts.js';
import { withStarter } from './shell.js';
import { fill, type Message, type Values } from './template.js';
import { checkHelp, checkTexts } from './texts/check.js';
import { commandHelp, commandTexts } from './texts/command.js';
import { formatTexts } from './texts/formats.js';
import { gateTexts } from './texts/gate.js';
import { guiHelp, guiTexts } from './texts/gui.js';
import { inputTexts } from './texts/input.js';
import { launchTexts } from './texts/launch.js';
import { listTexts } from './texts/list.js';
import { optionHelp, optionTexts } from './texts/options.js';
import { reportTexts } from './texts/report.js';
import { updateHelp, updateTexts } from './texts/update.js';
import { whyHelp, whyTexts } from './texts/why.js';

type Catalogue<Set> = {
  readonly [Tag in keyof Set]: Message<Extract<Set[Tag], string>>;
};

/** What takes a message's place: another template, or a function of its values. */
export type Override = string | ((values: Values) => string);

const overrides = new Map<string, Override>();

function toMessage(tag: string, original: string): (values?: Values) => string {
  const template = (): Override => overrides.get(tag) ?? withStarter(original);
  const message = (values: Values = {}): string => {
    const override = template();
    if (typeof override === 'string') return fill(override, values);
    try {
      const text: unknown = override(values);
      if (typeof text === 'string') return text;
    } catch {
      // The message may be the one that says why the run is red, so it must still come out.
    }
    return fill(original, values);
  };
  message.template = template;
  return message;
}

type Templates = Readonly<Record<string, string>>;
type Joined<Sets> = Sets extends readonly [infer First, ...infer Rest] ? First & Joined<Rest> : unknown;

function catalogue<Sets extends readonly Templates[]>(sets: Sets): Catalogue<Joined<Sets>> {
  // Without a prototype it starts as a table. V8 takes ten times as long to give an ordinary object this many keys.
  const all = Object.create(null) as Record<string, unknown>;
  for (const templates of sets) for (const tag in templates) all[tag] = toMessage(tag, templates[tag]!);
  return Object.setPrototypeOf(all, Object.prototype) as Catalogue<Joined<Sets>>;
}

const diagnostics = [
  inputTexts,
  optionTexts,
  gateTexts,
  runnerTexts,
  launchTexts,
  listTexts,
  reportTexts,
  updateTexts,
  commandTexts,
  formatTexts,
  guiTexts,
  whyTexts,
  checkTexts,
] as const;
const helpTexts = [optionHelp, commandHelp, updateHelp, guiHelp, whyHelp, checkHelp] as const;

/** Everything that qmexpect says, as typed functions. */
export const messages: Catalogue<Joined<typeof diagnostics>> = /* @__PURE__ */ catalogue(diagnostics);

/** The second set: what commands and options are for. */
export const help: Catalogue<Joined<typeof helpTexts>> = /* @__PURE__ */ catalogue(helpTexts);

type Overrides<Set> = {
  readonly [Tag in keyof Set]?:
    string | (Set[Tag] extends (...values: infer Given) => string ? (...values: Given) => string : never);
};

/** New wording by tag, for either set. */
export type MessageOverrides = Overrides<typeof messages> & Overrides<typeof help>;

/** The built-in templates of both sets, by tag. */
export function originalTemplates(): Templates {
  return Object.assign({}, ...helpTexts, ...diagnostics) as Templates;
}

/** Replaces all earlier overrides. `overrideMessages` checks them first. */
export function setOverrides(checked: Iterable<readonly [string, Override]>): void {
  overrides.clear();
  for (const [tag, override] of checked) overrides.set(tag, override);
}
