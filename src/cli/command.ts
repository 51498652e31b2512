import { parseArgs } from "../deps/args.ts";
import { InputError } from "../model/errors.ts";
import { suggestion } from "../model/nearest_name.ts";
import { type NumberRange, requireChoice, requireNumber, show } from "../model/validate.ts";

/** One `--name` of a command. */
interface Flag {
  /**
   * What stands for its value in the help. A flag without one is a switch. "FILE" makes it an
   * input, which no output may overwrite, unless it `writes`.
   */
  value?: string;
  help: string;
  repeatable?: boolean;
  /** The paths that may be inputs, for a value that is more than a FILE. */
  reads?(text: string): string[];
  /** Makes its value an output, which file_guard.ts checks before the command runs. */
  writes?: {
    /** The names of the files, if the value is a folder. */
    inFolder?: readonly string[];
    /** A further file that goes with it. */
    beside?(path: string): string;
  };
}

export type Flags = Record<string, Flag>;

/** 0: done or passed. 1: a check failed or the tolerance was not reached. Bad input is thrown. */
export type ExitCode = 0 | 1;

/** What a module in this folder exports as `command`. */
export interface Command {
  /** Shown under the usage line. */
  description: string;
  /** What stands for the arguments that are not flags, which are input files. Ends in "..." if many. */
  operands?: string;
  /** The flags, under the headings that the help shows. */
  flags: Record<string, Flags>;
  /** Command lines, each without the leading "fpt". */
  examples: string[];
  run(args: Arguments): Promise<ExitCode>;
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function isDecimal(text: string): boolean {
  return DECIMAL.test(text.trim());
}

/** Reads a decimal number. `Number` alone would take "" as 0 and "0x10" as 16. */
export function parseNumber(name: string, text: string, range?: NumberRange): number {
  return requireNumber(name, isDecimal(text) ? Number(text) : text, range);
}

/** The parsed command line. Each getter returns undefined for a flag that was not given. */
export class Arguments {
  constructor(
    private readonly values: ReadonlyMap<string, string[]>,
    readonly operands: readonly string[],
    /** The names of the command's flags that write. */
    readonly outputFlags: readonly string[] = [],
  ) {}

  /** The flags that are given. */
  get names(): string[] {
    return [...this.values.keys()];
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  text(name: string): string | undefined {
    return this.values.get(name)?.[0];
  }

  /** The same command line, with these values in place of the flags' own. */
  with(texts: Record<string, string>): Arguments {
    const changed = Object.entries(texts).map(([name, text]): [string, string[]] => [name, [text]]);
    return new Arguments(new Map([...this.values, ...changed]), this.operands, this.outputFlags);
  }

  /** Every value of a repeatable flag. */
  all(name: string): string[] {
    return this.values.get(name) ?? [];
  }

  number(name: string, range?: NumberRange): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parseNumber(`--${name}`, text, range);
  }

  choice<T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.has(name) ? requireChoice(`--${name}`, this.text(name), choices) : undefined;
  }
}

/** All flags of a command, by name. */
export function flagsOf(command: Command): Map<string, Flag> {
  return new Map(Object.values(command.flags).flatMap((group) => Object.entries(group)));
}

/** Parses the words after the command's name. */
export function parseArguments(name: string, command: Command, words: string[]): Arguments {
  const flags = flagsOf(command);
  const options = Object.fromEntries(
    [...flags].map(([flag, { value }]) => [flag, { type: value ? "string" : "boolean" } as const]),
  );
  // Strict mode would refuse `--start -0.5`, so its other checks are made here.
  const { tokens } = parseArgs({ args: words, options, strict: false, tokens: true });
  const seeHelp = `see fpt ${name} --help`;
  const values = new Map<string, string[]>();
  const operands: string[] = [];
  for (const token of tokens) {
    if (token.kind === "positional") operands.push(token.value);
    if (token.kind !== "option") continue;
    const flag = flags.get(token.name);
    if (!flag) {
      const word = words[token.index];
      const known = [...flags.keys(), "help"].map((name) => `--${name}`);
      throw new InputError(
        `${name} has no flag ${show(word)}; ${seeHelp}${suggestion(word.split("=")[0], known)}`,
      );
    }
    const isMissing = !token.value || (!token.inlineValue && token.value.startsWith("--"));
    if (flag.value && isMissing) {
      throw new InputError(`--${token.name} has no value; give --${token.name} ${flag.value}`);
    }
    if (!flag.value && token.value !== undefined) {
      throw new InputError(`--${token.name} takes no value; leave out ${show(token.value)}`);
    }
    if (values.has(token.name) && !flag.repeatable) {
      throw new InputError(`--${token.name} is given twice; give it once`);
    }
    values.set(token.name, [...values.get(token.name) ?? [], token.value ?? ""]);
  }
  const most = command.operands === undefined ? 0 : command.operands.endsWith("...") ? Infinity : 1;
  if (operands.length > most) {
    throw new InputError(`${name} does not expect ${show(operands[most])}; ${seeHelp}`);
  }
  if (most > 0 && operands.length === 0) {
    throw new InputError(`${name} needs ${command.operands}; ${seeHelp}`);
  }
  const outputFlags = [...flags].filter(([, { writes }]) => writes).map(([name]) => name);
  return new Arguments(values, operands, outputFlags);
}
