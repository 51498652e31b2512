/** The text above a table must not hide a broken first row. */
import { InputError } from "../../../model/errors.ts";
import { show } from "../../../model/validate.ts";
import { isKnown, type Layout, namesKnownColumn } from "./layout.ts";
import { isIgnored } from "./separators.ts";

const BEGINS_LIKE_NUMBER = /^\s*["']?[-+]?\.?\p{Nd}/u;

/** The line of text above the table that is more likely a broken row than a title, if there is one. */
function brokenLine(
  lines: string[],
  above: number[],
  { headerLine, names }: Layout,
): number | undefined {
  if (isKnown(names)) return undefined;
  const header = above.findLastIndex((i) => namesKnownColumn(lines[i]));
  if (header >= 0 && header + 1 < above.length) return above[header + 1];
  const last = above.at(-1);
  if (last === undefined) return undefined;
  const isHeader = last === headerLine && (names![0] === "" || !BEGINS_LIKE_NUMBER.test(names![0]));
  return !isHeader && BEGINS_LIKE_NUMBER.test(lines[last]) ? last : undefined;
}

/** Notes on the text above the table. */
export function titleNotes(name: string, lines: string[], layout: Layout): string[] {
  const { firstRow, headerLine, unitLine, names } = layout;
  const above = Array.from({ length: firstRow }, (_, i) => i).filter((i) => !isIgnored(lines[i]));
  const broken = brokenLine(lines, above, layout);
  if (broken !== undefined) {
    throw new InputError(
      `${name}, line ${broken + 1}: ${
        show(lines[broken])
      } is neither a header nor a row of numbers; ` +
        "correct it, or put # before it",
    );
  }
  // A header of names that we do not know may be a title too, so it is not dropped in silence.
  const isUnderstood = (i: number): boolean =>
    i === unitLine || (i === headerLine && isKnown(names));
  const titles = above.filter((i) => !isUnderstood(i));
  if (titles.length === 0) return [];
  const [first, end] = [titles[0] + 1, titles[titles.length - 1] + 1];
  return [
    `${
      first === end ? `Line ${end} is` : `Lines ${first} to ${end} are`
    } read as a title or header, not as data.`,
  ];
}
