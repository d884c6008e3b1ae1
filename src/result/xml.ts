import { escapeMarkup } from './text.js';

const FORBIDDEN = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\ufffe\uffff\ud800-\udfff]/gu;

/** Text for an XML element or attribute. Characters that XML 1.0 forbids are spelled out. */
export function escapeXml(text: string): string {
  return escapeMarkup(text)
    .replace(FORBIDDEN, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replaceAll('\r', '&#13;');
}

/** A parser would read a line end or a tab in an attribute as a space. */
export function escapeAttribute(text: string): string {
  return escapeXml(text).replaceAll('\n', '&#10;').replaceAll('\t', '&#9;');
}

/** QMTest's values are HTML, where only `<pre>` keeps white space. */
function toHtml(text: string): string {
  const html = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return /[\n\t]|^ | $| {2}/.test(text) ? `<pre>${html}</pre>` : html;
}

export function resultToXml(id: string, kind: string, outcome: string, annotations: Record<string, string>): string {
  const children = Object.entries(annotations).map(
    ([name, value]) =>
      `  <annotation name="${escapeAttribute(name)}">${escapeXml(`"${toHtml(value)}"`)}</annotation>\n`,
  );
  return ` <result id="${escapeAttribute(id)}" kind="${kind}" outcome="${outcome}">\n${children.join('')} </result>\n`;
}
