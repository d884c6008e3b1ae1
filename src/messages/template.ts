/**
 * A template is text with placeholders: `%(name)s` for text, `%(name)d` for a number, and
 * `%(name){one|many}` for a word that follows a number. `%%` is a percent sign.
 */
const PLACEHOLDER = /%%|%\((\w+)\)(?:[sd]|\{([^|}]*)\|([^}]*)\})/g;

export type Values = Readonly<Record<string, string | number>>;

type Placeholders<Template extends string> = Template extends `${string}%(${infer Name})${infer Kind}${infer Rest}`
  ? { readonly [Key in Name]: Kind extends 's' ? string : number } & Placeholders<Rest>
  : unknown;

/** The function that a template becomes: it demands exactly the template's placeholders. */
export type Message<Template extends string> = {
  readonly template: () => string | ((values: Values) => string);
} & (unknown extends Placeholders<Template> ? () => string : (values: Placeholders<Template>) => string);

export function fill(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (_, name?: string, one?: string, many?: string): string => {
    if (name === undefined) return '%';
    return (values[name] === 1 ? one : many) ?? String(values[name]);
  });
}

/** Each `%(` of a template: its offset, and the name that it fills, unless it is malformed. */
export function placeholdersOf(template: string): { name: string | undefined; offset: number }[] {
  return [...template.matchAll(new RegExp(String.raw`${PLACEHOLDER.source}|%\(`, 'g'))]
    .filter(([whole]) => whole !== '%%')
    .map(({ 1: name, index }) => ({ name, offset: index }));
}

/** Counts with their words, as in `2 added, 1 removed`. A count of zero is left out. */
export function counted(
  ...counts: readonly (readonly [count: number, words: (values: { count: number }) => string])[]
): string {
  return counts.flatMap(([count, words]) => (count > 0 ? words({ count }) : [])).join(', ');
}
