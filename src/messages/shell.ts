/** What cmd.exe or PowerShell acts on even between double quotes, and a backslash that would join what follows it. */
const UNQUOTABLE = /["$%`\u201c-\u201e]|\\(?=$|u[\da-f]{4})/g;
const SPELT_OUT = /\\u(002[245]|005c|0060|201[c-e])/g;

/** One word for a POSIX shell, whatever it holds. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** No way of quoting suits both shells, and we cannot tell which one reads it. So the hard characters are spelt out. */
function windowsQuote(word: string): string {
  // PowerShell takes a bare `--` for itself, and splits `-a.b`.
  if (/^(?!--$|-\w+[.:])[\w+=:./-]+$/.test(word)) return word;
  return `"${word.replace(UNQUOTABLE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)}"`;
}

let manager = 'npm';
let starter = 'npx';

/** From here on, the commands that we print start as this package manager's users type them. */
export function printCommandsFor(name: string): void {
  manager = name;
  starter = { pnpm: 'pnpm exec', yarn: 'yarn', bun: 'bunx' }[name] ?? 'npx';
}

export function managerInCommands(): string {
  return manager;
}

/** A call of a command that one of the project's packages has installed. */
export function installedCommand(line: string): string {
  return `${starter} ${line}`;
}

/** One of our own templates, with its commands as this project types them. */
export function withStarter(template: string): string {
  return starter === 'npx' ? template : template.replaceAll('npx qmexpect', `${starter} qmexpect`);
}

/** A call of qmexpect that can be pasted into this system's shells: sh and its kin, or cmd.exe and PowerShell. */
export function qmexpectCommand(args: readonly string[], platform: string = process.platform): string {
  // Double quotes serve on every system, which helps whoever reads the log of another.
  const posixQuote = (word: string): string =>
    shellQuote(word) === word || /["$`\\!]/.test(word) ? shellQuote(word) : `"${word}"`;
  return [starter, 'qmexpect', ...args.map(platform === 'win32' ? windowsQuote : posixQuote)].join(' ');
}

/** An argument of such a call, as it was before it was printed. */
export function pastedArgument(word: string, platform: string = process.platform): string {
  if (platform !== 'win32') return word;
  return word.replace(SPELT_OUT, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
