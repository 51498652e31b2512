/**
 * The grammar of the protocol's text form, the same in both directions: a field is a name, a count
 * and that many numbers, and the word `end` closes a message.
 */
import { show } from "../../model/validate.ts";

/** A message, by the names of its fields. */
export type Fields = Map<string, number[]>;

/** Text that breaks the grammar. Whose fault that is depends on the direction. */
export class MalformedText extends Error {}

/** Fortran writes D or Q for E, and leaves the letter out before an exponent of three digits. */
const NUMBER = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;
/** List-directed output may shorten 0.0 0.0 0.0 to 3*0.0. */
const REPEATED = /^(\d+)\*(.+)$/;
/** What stands for ln 0, or for a logarithm that is not known. */
const NO_LOGARITHM = /^(-inf(inity)?|[+-]?nan?)$/i;
const NOT_FINITE = /^[+-]?(nan|inf|na$|1\.#)/i;
/** Blanks and commas, and the quotes and the [12] with which R's `print` adorns a line. */
const SEPARATORS = /(?:[\s,"]|\[\d+\])+/;
/** Ten million passage times fit, and a wild count cannot exhaust the memory. */
const MOST_NUMBERS = 2e7;

/** A number as C, Fortran, MATLAB or R print it; NaN for any other word. */
function readNumber(word: string): number {
  const parts = NUMBER.exec(word);
  return parts ? Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`) : NaN;
}

export function wordsOf(line: string): string[] {
  return line.split(SEPARATORS).filter(Boolean);
}

/** A field to a line. `end` has a count too, so that one read statement takes every line. */
export function writeFields(fields: Iterable<readonly [string, ArrayLike<number>]>): string {
  const lines = [...fields].map(([name, values]) =>
    [name, values.length].concat(Array.from(values)).join(" ")
  );
  return [...lines, "end 0\n"].join("\n");
}

interface OpenField {
  name: string;
  count?: number;
  values: number[];
}

function notANumber(word: string, { name, count, values }: OpenField): MalformedText {
  const place = `${name}[${values.length}]`;
  if (NOT_FINITE.test(word) || NUMBER.test(word)) {
    return new MalformedText(`${place} is ${show(word)}; send only finite numbers`);
  }
  if (/^[a-z]/i.test(word)) {
    return new MalformedText(
      `"${name}" has the count ${count}, but ${show(word)} comes after ${values.length} numbers; ` +
        "send as many numbers as the count says, and nothing between them",
    );
  }
  const remedy = word.includes("**") ? "widen the format" : "put a blank between plain numbers";
  return new MalformedText(`${place} is ${show(word)}, which is no number; ${remedy}`);
}

/** Takes one message a line at a time. Where its lines break does not matter. */
export class FieldReader {
  private readonly fields: Fields = new Map();
  private field?: OpenField;

  /** `nameOf` gives the name that a word stands for, or throws. */
  constructor(private readonly nameOf: (word: string, line: string) => string) {}

  /** The message if this line ends it. @throws {MalformedText} */
  take(line: string): Fields | undefined {
    const words = wordsOf(line);
    for (const [i, word] of words.entries()) {
      const { field } = this;
      if (field && field.count === undefined) this.takeCount(field, word);
      else if (field && field.values.length < field.count!) this.takeNumber(field, word);
      else if (word.toLowerCase() === "end") return this.close(words.slice(i + 1));
      else this.open(word, line);
    }
  }

  private open(word: string, line: string): void {
    if (this.field && NUMBER.test(word)) throw this.surplus(this.field);
    const name = this.nameOf(word, line);
    if (this.fields.has(name)) {
      throw new MalformedText(`"${name}" comes twice; send each field once, and then "end"`);
    }
    this.field = { name, values: [] };
    this.fields.set(name, this.field.values);
  }

  private takeCount(field: OpenField, word: string): void {
    const count = readNumber(word);
    if (!(Number.isInteger(count) && count >= 0 && count <= MOST_NUMBERS)) {
      throw new MalformedText(
        `the count of "${field.name}" is ${show(word)}; after the name, send how many numbers ` +
          `follow, at most ${show(MOST_NUMBERS)}`,
      );
    }
    field.count = count;
  }

  private takeNumber(field: OpenField, word: string): void {
    const [, repeats = "1", digits = word] = REPEATED.exec(word) ?? [];
    const value = readNumber(digits);
    const isGap = field.name === "logDensity" && NO_LOGARITHM.test(digits);
    if (!Number.isFinite(value) && !isGap) throw notANumber(digits, field);
    if (field.values.length + Number(repeats) > field.count!) throw this.surplus(field);
    for (let left = Number(repeats); left > 0; left--) field.values.push(value);
  }

  private surplus({ name, count }: OpenField): MalformedText {
    return new MalformedText(
      `"${name}" has more numbers than its count of ${count}; ` +
        "send the name, then how many numbers follow, then the numbers",
    );
  }

  private close(rest: string[]): Fields {
    if (rest.length === 0 || rest.join() === "0") return this.fields;
    throw new MalformedText(`${show(rest.join(" "))} follows "end"; end the line there`);
  }
}
