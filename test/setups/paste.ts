/** Does to a project what our messages ask of a person. */

function merged(old, added) {
  if (Array.isArray(added) || typeof added !== 'object' || typeof old !== 'object') return added;
  return { ...old, ...Object.fromEntries(Object.entries(added).map(([key, value]) => [key, merged(old[key], value)])) };
}

function setInJson(project, file, added) {
  project.write({ [file]: JSON.stringify(merged(JSON.parse(project.read(file)), added), undefined, 2) });
}

const keysIn = (lines) => JSON.parse(`{${lines.join('')}}`);

function withLine(text, line) {
  const [code, where = ''] = line.split(' // ');
  if (code.startsWith('import ')) return `${code}\n${text}`;
  if (code.startsWith('plugins:'))
    return text.replace(/plugins: \[(.*?)\]/, (_, own) => `plugins: [${own && `${own}, `}qmexpect()]`);
  if (where.includes("its 'export default' line")) return text.replace(/^export default .*/m, code);
  if (where.includes("the words 'export default'")) return text.replace('export default', code);
  if (where.includes('last line')) return `${text}${code}\n`;
  throw new Error(`It is not said where this goes: ${line}`);
}

const INSTRUCTIONS = [
  [
    /set these "scripts" in package\.json/,
    (project, lines) => setInJson(project, 'package.json', { scripts: keysIn(lines) }),
  ],
  [/(?:add to|set in) (\S+\.json):$/i, (project, lines, file) => setInJson(project, file, keysIn(lines))],
  [/add to (\S+):$/i, (project, lines, file) => project.write({ [file]: lines.reduce(withLine, project.read(file)) })],
  [/^Create (\S+):$/, (project, lines, file) => project.write({ [file]: lines.join('\n') })],
  [
    /^In angular\.json/,
    (project, lines) =>
      setInJson(project, 'angular.json', { projects: { app: { architect: { test: { options: keysIn(lines) } } } } }),
  ],
];

/** Follows each instruction in the output. It is a line that ends in a colon, and the lines that are indented below it. */
export function paste(project, output) {
  for (const [, , title, block] of output.matchAll(/^( *)(\S.*:)\n((?:\1 {2}.*\n)+)/gm)) {
    const [pattern, follow] = INSTRUCTIONS.find(([each]) => each.test(title)) ?? [];
    const lines = block
      .trimEnd()
      .split('\n')
      .map((line) => line.trim());
    follow?.(project, lines, pattern.exec(title)[1]);
  }
}

/** The first command in the output that holds these words. */
export function printedCommand(output, words) {
  const line = output.split('\n').find((each) => /^ +(?:npx|yarn|bunx) /.test(each) && each.includes(words));
  if (!line) throw new Error(`No command with "${words}" was printed:\n${output}`);
  return line.trim();
}
