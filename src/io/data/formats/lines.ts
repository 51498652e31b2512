/** The lines of a large text, a batch at a time, so that they never all exist at once. */
import { InputError } from "../../../model/errors.ts";

/** Room for ten million rows, double-spaced. */
const MAX_LINES = 20_000_000;
const BATCH_CHARACTERS = 32_768;

/** Text with any style of line ending. `name` is for errors. */
export class Lines {
  readonly count: number;
  /** Whether the last line has its line ending. */
  readonly isEnded: boolean;
  private readonly text: string;

  constructor(name: string, text: string) {
    // DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks in the middle.
    this.text = text.replaceAll("\x1a", "").replaceAll("\ufeff", "");
    if (/\r(?!\n)/.test(this.text)) this.text = this.text.replace(/\r\n?/g, "\n");
    let count = 1;
    for (let at = -1; (at = this.text.indexOf("\n", at + 1)) >= 0;) count++;
    if (count > MAX_LINES) {
      throw new InputError(`${name} has over ${MAX_LINES / 1e6} million lines; give a part of it`);
    }
    this.count = count;
    this.isEnded = this.text.endsWith("\n");
  }

  *batches(): Generator<string[]> {
    const { text } = this;
    for (let from = 0; from < text.length;) {
      const to = text.indexOf("\n", from + BATCH_CHARACTERS) + 1 || text.length;
      const lines = text.slice(from, to).split(/\r?\n/);
      yield text[to - 1] === "\n" ? lines.slice(0, -1) : lines;
      from = to;
    }
  }

  /** At least the first `count` lines. */
  head(count: number): string[] {
    const head: string[] = [];
    for (const batch of this.batches()) {
      for (const line of batch) head.push(line);
      if (head.length >= count) break;
    }
    return head;
  }
}
