import type { Command } from "./command.ts";

const WIDTH = 100;

/** Breaks text into lines that start at `indent`, except for the first. */
function wrap(text: string, indent: number): string {
  const line = new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?=\\s|$)|\\S+`, "g");
  return (text.match(line) ?? []).join(`\n${" ".repeat(indent)}`);
}

/** Names on the left, wrapped descriptions on the right. */
export function definitionList(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `  ${name.padEnd(width)}  ${wrap(text, width + 4)}`).join("\n");
}

/** The text of `fpt NAME --help`. */
export function commandHelp(name: string, command: Command): string {
  const groups = Object.entries(command.flags).map(([heading, flags]) => {
    const rows = Object.entries(flags).map(([flag, { value, help }]) =>
      [value ? `--${flag} ${value}` : `--${flag}`, help] as const
    );
    return `${heading}:\n${definitionList(rows)}`;
  });
  return [
    `Usage: fpt ${name}${command.operands ? ` ${command.operands}` : ""} [flags]`,
    ...command.description.split("\n\n").map((paragraph) => wrap(paragraph.replace(/\n/g, " "), 0)),
    ...groups,
    `Examples:\n${command.examples.map((example) => `  fpt ${example}`).join("\n")}\n`,
  ].join("\n\n");
}
