import { render } from 'preact';
import type { PageData } from '../../streams/html/model.js';
import { LivePage } from './live-page.js';
import { Page } from './page.js';
import { restoreTheme } from './theme.js';

async function unpack(base64: string): Promise<PageData> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(json).json()) as PageData;
}

const place = document.getElementById('page')!;
const packed = document.getElementById('data')?.textContent;
restoreTheme();
place.replaceChildren();
if (packed) void unpack(packed).then((data) => render(<Page data={data} hasRun />, place));
else render(<LivePage />, place);
