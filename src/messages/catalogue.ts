import { fill, type Message, type Values } from './template.js';
import { commandHelp, commandTexts } from './texts/command.js';
import { formatTexts } from './texts/formats.js';
import { gateTexts } from './texts/gate.js';
import { guiHelp, guiTexts } from './texts/gui.js';
import { inputTexts } from './texts/input.js';
import { optionHelp, optionTexts } from './texts/options.js';
import { reportTexts } from './texts/report.js';
import { updateHelp, updateTexts } from './texts/update.js';

type Catalogue<Templates extends Record<string, string>> = {
  readonly [Tag in keyof Templates]: Message<Templates[Tag]>;
};

function catalogue<Templates extends Record<string, string>>(templates: Templates): Catalogue<Templates> {
  const functions = Object.entries(templates).map(([tag, template]) => {
    const message = (values: Values = {}): string => fill(message.template, values);
    message.template = template;
    return [tag, message];
  });
  return Object.fromEntries(functions) as Catalogue<Templates>;
}

const diagnostics = {
  ...inputTexts,
  ...optionTexts,
  ...gateTexts,
  ...reportTexts,
  ...updateTexts,
  ...commandTexts,
  ...formatTexts,
  ...guiTexts,
};
const helpTexts = { ...optionHelp, ...commandHelp, ...updateHelp, ...guiHelp };

/** Everything that qmexpect says, as typed functions. */
export const messages: Catalogue<typeof diagnostics> = /* @__PURE__ */ catalogue(diagnostics);

/** The second set: what commands and options are for. */
export const help: Catalogue<typeof helpTexts> = /* @__PURE__ */ catalogue(helpTexts);
