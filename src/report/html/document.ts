import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { messages } from '../../messages/catalogue.js';
import type { Values } from '../../messages/template.js';
import { pageTexts } from '../../messages/texts/gui.js';
import { escapeMarkup } from '../../result/text.js';
import type { PageData, Words } from './model.js';

export type Asset = 'page.js' | 'page.css';

/** What every copy of the page is forbidden, whatever it may load. */
export const BASE_POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'";

/** Every chunk of the build lies in a folder beside `page`. */
export function readAsset(name: Asset): string {
  return readFileSync(join(dirname(fileURLToPath(import.meta.url)), '..', 'page', name), 'utf8');
}

/** An override may be a function, which cannot travel. So each text is asked for with its placeholders as values. */
function pageWords(): Words {
  const words = Object.entries(pageTexts).map(([tag, template]) => {
    const say = messages[tag as keyof typeof pageTexts] as (values: Values) => string;
    const holes: Values = Object.fromEntries(
      [...template.matchAll(/%\((\w+)\)/g)].map(([, name]) => [name!, `%(${name})s`]),
    );
    return [tag, [say({ ...holes, count: 1 }), say(holes)]];
  });
  return Object.fromEntries(words) as Words;
}

function shell(head: string, tail: string): string {
  return `<!doctype html>
<html lang="${escapeMarkup(messages.pageLanguage())}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head}
<title>qmexpect</title>
<link rel="icon" href="data:,">
</head>
<body>
<div id="page"><noscript>${escapeMarkup(messages.guiNeedsScript())}</noscript></div>
<script type="application/json" id="words">${JSON.stringify(pageWords()).replaceAll('<', '\\u003c')}</script>
${tail}
</body>
</html>
`;
}

/** The page that asks a server for its data. */
export function servedDocument(): string {
  return shell('<link rel="stylesheet" href="page.css">', '<script src="page.js"></script>');
}

/** The page with all that it needs inside. The data is compressed, so none of it can pass for markup. */
export function standaloneDocument(data: PageData): string {
  const [script, style] = [readAsset('page.js'), readAsset('page.css')];
  const hash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `${BASE_POLICY}; script-src ${hash(script)}; style-src ${hash(style)}; img-src data:`;
  return shell(
    `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${style}</style>`,
    `<script type="text/plain" id="data">${gzipSync(JSON.stringify(data)).toString('base64')}</script>\n<script>${script}</script>`,
  );
}
