import type { ComponentChildren, VNode } from 'preact';
import { extensionOf, IMAGE_TYPES, KEYS, type PageData, type Row } from '../../report/html/model.js';
import { DiffBlock, TextBlock, withoutLegend } from './text-block.js';
import { say } from './words.js';

const BOOKKEEPING = [
  'qmexpect.around',
  'qmexpect.former',
  'qmexpect.signature.former',
  'qmexpect.heldBack',
  'qmexpect.unrun',
];
const SHOWN_APART: readonly string[] = [
  ...Object.values(KEYS).filter((name) => name !== KEYS.signature),
  ...BOOKKEEPING,
];

export function Part(props: { title: string; aside?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <div class="part">
      <div class="part-head">
        <h3>{props.title}</h3>
        {props.aside}
      </div>
      {props.children}
    </div>
  );
}

function TextPart({ title, text, isTraceback }: { title: string; text?: string; isTraceback?: boolean }): VNode | null {
  if (!text) return null;
  return (
    <Part title={title}>
      <TextBlock text={text} isTraceback={isTraceback} />
    </Part>
  );
}

/** The diff, or else the two values. */
export function Comparison({ row: { annotations } }: { row: Row }): VNode {
  const diff = annotations[KEYS.diff];
  const legend = (
    <span class="legend">
      <span class="good">− {say.pageExpected()}</span> <span class="bad">+ {say.pageActual()}</span>
    </span>
  );
  return diff ? (
    <Part title={say.pageDiff()} aside={legend}>
      <DiffBlock lines={withoutLegend(diff)} of="test" />
    </Part>
  ) : (
    <>
      <TextPart title={say.pageExpected()} text={annotations[KEYS.expected]} />
      <TextPart title={say.pageActual()} text={annotations[KEYS.actual]} />
    </>
  );
}

/** The one-file report holds its images. The served page asks the server, which can give any attachment. */
function Attachment({ path, images }: { path: string; images: PageData['images'] }): VNode {
  const served = `attachment?${new URLSearchParams({ path }).toString()}`;
  const image = IMAGE_TYPES.has(extensionOf(path)) && (images ? images[path] : served);
  return (
    <figure>
      {image && <img src={image} alt="" loading="lazy" />}
      <figcaption>
        {images ? (
          path
        ) : (
          <a href={served} target="_blank" rel="noreferrer">
            {path}
          </a>
        )}
      </figcaption>
    </figure>
  );
}

export function Evidence({ row: { annotations }, images }: { row: Row; images: PageData['images'] }): VNode {
  const attachments = annotations[KEYS.attachments]?.split('\n');
  return (
    <>
      <TextPart title={say.pageException()} text={annotations[KEYS.exception]} />
      <TextPart title={say.pageTraceback()} text={annotations[KEYS.traceback]} isTraceback />
      {attachments && (
        <Part title={say.pageAttachments()}>
          {attachments.map((path) => (
            <Attachment path={path} images={images} />
          ))}
        </Part>
      )}
    </>
  );
}

export function OtherAnnotations({ row: { annotations } }: { row: Row }): VNode | null {
  const others = Object.entries(annotations).filter(([name]) => !SHOWN_APART.includes(name));
  if (others.length === 0) return null;
  return (
    <Part title={say.pageAnnotations()}>
      <dl class="annotations">
        {others.map(([name, value]) => (
          <>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </>
        ))}
      </dl>
    </Part>
  );
}
