import { shorten, stripColour } from '../result/text.js';

const KEPT = 8000;

/** The end of what a process has printed. */
export class OutputTail {
  text = '';

  readonly add = (more: string): void => void (this.text = (this.text + more).slice(-KEPT));

  /** The line that most likely says what went wrong. */
  gist(): string {
    const lines = stripColour(this.text)
      .split('\n')
      .map((line) => line.trim())
      .filter((line) => /\w/.test(line));
    const telling = lines.find((line) => /error\b.* \S+ \S|cannot|not found/i.test(line));
    return shorten(telling ?? lines.at(-1) ?? '', 200);
  }
}
