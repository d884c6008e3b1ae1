import { SetField } from '../../fields/collections.js';
import { type Fields, refuse, type Values } from '../../fields/field.js';
import { QUOTED, unquote } from '../../fields/descriptor.js';
import { TextField } from '../../fields/scalars.js';
import { messages } from '../../messages/catalogue.js';
import { InputError } from '../../messages/error.js';
import { shellQuote } from '../../messages/shell.js';
import { RangeField } from '../../project/option-fields.js';

/** A place where one shard runs. */
export interface Target {
  readonly name: string;
  readonly processes: number | undefined;
  /** The command that reaches `qmexpect target` there. A target on this machine has none. */
  readonly command?: readonly string[];
}

/** The words of a command: a list, or a text in which quotes keep spaces. */
class WordsField extends SetField<string> {
  constructor(words: string[] = []) {
    super(new TextField(), { default: words });
  }

  protected override split(text: string): string[] {
    const piece = new RegExp(String.raw`${QUOTED}|[^\s"']+`, 'g');
    if (text.replace(piece, '').trim()) refuse(messages.unclosedQuote, text);
    const words = text.match(new RegExp(`(?:${QUOTED}|[^\\s"'])+`, 'g')) ?? [];
    return words.map((word) => word.replace(piece, unquote));
  }
}

interface TargetClass<Declared extends Fields = Fields> {
  readonly fields: Declared;
  make(values: Values<Declared>, root: string): Target;
}

const define = <Declared extends Fields>(target: TargetClass<Declared>): TargetClass<Declared> => target;

const common = { name: new TextField(), group: new TextField(), processes: new RangeField(1) };
const away = {
  ...common,
  directory: new TextField(),
  qmexpect: new WordsField(['npx', '--no-install', '--offline', 'qmexpect']),
};

function script(directory: string, qmexpect: readonly string[]): string {
  const start = `exec ${[...qmexpect, 'target'].map(shellQuote).join(' ')}`;
  const folder = directory.startsWith('~/') ? `~/${shellQuote(directory.slice(2))}` : shellQuote(directory);
  return directory ? `cd -- ${folder} && ${start}` : start;
}

function needed(name: string): never {
  throw new InputError(messages.targetNeeds({ name }));
}

const local = define({
  fields: { ...common, database_path: new TextField(), qmtest: new TextField() },
  make: ({ name, processes }) => ({ name, processes }),
});

const ssh = define({
  fields: {
    ...away,
    host: new TextField(),
    remote_shell: new WordsField(['ssh']),
    arguments: new WordsField(),
    database_path: new TextField(),
    qmtest: new TextField(),
  },
  make(values, root) {
    const host = values.host || values.name || needed('host');
    // The client would take it for an option.
    if (host.startsWith('-')) refuse(messages.notHost, host);
    const client = values.remote_shell.length > 0 ? values.remote_shell : ['ssh'];
    const there = script(values.directory || values.database_path || root, values.qmexpect);
    return {
      name: values.name || host,
      processes: values.processes,
      command: [...client, ...values.arguments, host, there],
    };
  },
});

/** By our names and by QMTest's, whose arguments for finding its own program and database are accepted too. */
export const TARGET_CLASSES: Readonly<Record<string, TargetClass>> = {
  local,
  ssh,
  command: define({
    fields: { ...away, launcher: new WordsField() },
    make: ({ name, processes, launcher, directory, qmexpect }) => ({
      name,
      processes,
      command: [...(launcher.length > 0 ? launcher : needed('launcher')), 'sh', '-c', script(directory, qmexpect)],
    }),
  }),
  'process_target.ProcessTarget': local,
  'rsh_target.RSHTarget': ssh,
  'serial_target.SerialTarget': define({ fields: common, make: ({ name }) => ({ name, processes: 1 }) }),
  'thread_target.ThreadTarget': define({
    fields: { ...common, threads: new RangeField(1) },
    make: ({ name, threads }) => ({ name, processes: threads }),
  }),
};
