const PART = /\s+|<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^>[]*>/iy;

/** Where the declaration, the comments and a DOCTYPE without definitions end. */
export function prologLength(text: string): number {
  let length = 0;
  for (PART.lastIndex = 0; PART.test(text);) length = PART.lastIndex;
  return length;
}

/** The name of the root element, if the text reaches past it. */
export function rootName(text: string): string | undefined {
  const start = prologLength(text);
  return /^<([^\s<>/!?]+)[\s/>]/.exec(text.slice(start, start + 200))?.[1];
}
