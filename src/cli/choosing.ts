/** The flags that choose tests, which are the same in every command. */
import { ListField } from '../fields/collections.js';
import { BooleanField, IntegerField, TextField } from '../fields/scalars.js';
import { help, messages } from '../messages/catalogue.js';
import { type Invocation, isIdOperand } from './command.js';

export const choiceFields = {
  known: new BooleanField({ description: help.optionListed }),
  group: new IntegerField({ description: messages.optionGroup, valueName: 'N' }),
  owner: new TextField({ description: help.optionOwner, valueName: 'NAME' }),
};

/** For the commands whose operands are results files. */
export const onlyField = new ListField(new TextField(), { description: help.optionOnly, valueName: 'ID' });

export function filesAndIds({ operands, rest, flags }: Invocation<{ only: typeof onlyField }>): {
  files: string[];
  ids: string[];
} {
  return {
    files: [...operands.filter((each) => !isIdOperand(each)), ...rest],
    ids: [...operands.filter(isIdOperand), ...(flags.only ?? [])],
  };
}
