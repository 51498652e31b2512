/** Arithmetic in named values. It is parsed into a tree of fixed operations, and never run as code. */
import { InputError } from "../model/errors.ts";
import { show } from "../model/validate.ts";

type Evaluate = (valueOf: (name: string) => number) => number;

interface Expression {
  /** The names that it reads. */
  names: string[];
  evaluate: Evaluate;
}

const MAX_LENGTH = 2000;
const MAX_DEPTH = 50;

const FUNCTIONS = new Map<string, (...values: number[]) => number>([
  ["abs", Math.abs],
  ["sign", Math.sign],
  ["sqrt", Math.sqrt],
  ["exp", Math.exp],
  ["log", Math.log],
  ["sin", Math.sin],
  ["cos", Math.cos],
  ["tanh", Math.tanh],
  ["min", Math.min],
  ["max", Math.max],
  ["pow", Math.pow],
]);

/** From the loosest to the tightest. A comparison is 1 or 0. */
const OPERATORS: Map<string, (a: number, b: number) => number>[] = [
  new Map([
    ["==", (a, b) => Number(a === b)],
    ["!=", (a, b) => Number(a !== b)],
    ["<", (a, b) => Number(a < b)],
    ["<=", (a, b) => Number(a <= b)],
    [">", (a, b) => Number(a > b)],
    [">=", (a, b) => Number(a >= b)],
  ]),
  new Map([["+", (a, b) => a + b], ["-", (a, b) => a - b]]),
  new Map([["*", (a, b) => a * b], ["/", (a, b) => a / b]]),
];

const NUMBER = /^\.?\d/;
const NAME = /^([\p{L}_]|`.+`)/u;
/** A number, a name, a name in backticks, an operator of two signs, or any other sign. */
const TOKEN = /(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|[\p{L}_][\p{L}\d_.]*|`[^`]+`|\*\*|[=!<>]=|\S/gu;

class Parser {
  readonly names = new Set<string>();
  private readonly tokens: string[];
  private position = 0;
  private depth = 0;

  constructor(private readonly place: string, private readonly text: string) {
    if (text.length > MAX_LENGTH) this.fail(`give at most ${MAX_LENGTH} characters`);
    this.tokens = text.replaceAll("−", "-").match(TOKEN) ?? [];
  }

  whole(): Evaluate {
    const tree = this.chain(0);
    if (this.position < this.tokens.length) this.unexpected("an operator such as *");
    return tree;
  }

  private fail(remedy: string): never {
    throw new InputError(`${this.place} is ${show(this.text)}; ${remedy}`);
  }

  private unexpected(wanted: string): never {
    const token = this.tokens[this.position];
    this.fail(`give ${wanted} ${token === undefined ? "at the end" : `before ${show(token)}`}`);
  }

  private take(...signs: string[]): boolean {
    const isNext = signs.includes(this.tokens[this.position]);
    if (isNext) this.position++;
    return isNext;
  }

  private chain(level: number): Evaluate {
    if (level === OPERATORS.length) return this.signed();
    let tree = this.chain(level + 1);
    while (OPERATORS[level].has(this.tokens[this.position])) {
      const operate = OPERATORS[level].get(this.tokens[this.position++])!;
      const [left, right] = [tree, this.chain(level + 1)];
      tree = (valueOf) => operate(left(valueOf), right(valueOf));
      // As mathematics reads it, a < x < b is not what a chain from the left would compute.
      if (level === 0 && OPERATORS[0].has(this.tokens[this.position])) {
        this.fail("write two comparisons as (a < x) * (x < b)");
      }
    }
    return tree;
  }

  /** A power binds tighter than a sign, and from the right. Every nesting passes through here. */
  private signed(): Evaluate {
    if (++this.depth > MAX_DEPTH) this.fail(`nest it at most ${MAX_DEPTH} deep`);
    let tree: Evaluate;
    if (this.take("-")) {
      const operand = this.signed();
      tree = (valueOf) => -operand(valueOf);
    } else if (this.take("+")) tree = this.signed();
    else {
      const base = this.atom();
      const exponent = this.take("^", "**") ? this.signed() : undefined;
      tree = exponent ? (valueOf) => base(valueOf) ** exponent(valueOf) : base;
    }
    this.depth--;
    return tree;
  }

  private atom(): Evaluate {
    if (this.take("(")) {
      const inner = this.chain(0);
      return this.take(")") ? inner : this.unexpected('")"');
    }
    const token = this.tokens[this.position] ?? "";
    if (!NUMBER.test(token) && !NAME.test(token)) this.unexpected("a number or a name");
    this.position++;
    if (NUMBER.test(token)) return () => Number(token);
    if (this.take("(")) return this.call(token);
    if (token === "pi") return () => Math.PI;
    const name = token.replaceAll("`", "");
    this.names.add(name);
    return (valueOf) => valueOf(name);
  }

  private call(name: string): Evaluate {
    const operate = FUNCTIONS.get(name) ??
      this.fail(
        `${show(name)} is not a function; choose among ${[...FUNCTIONS.keys()].join(", ")}`,
      );
    const operands = [this.chain(0)];
    while (this.take(",")) operands.push(this.chain(0));
    if (!this.take(")")) this.unexpected('")"');
    if (operands.length !== operate.length) {
      this.fail(`give ${name} ${operate.length === 1 ? "one value" : "two values"}`);
    }
    return (valueOf) => operate(...operands.map((operand) => operand(valueOf)));
  }
}

/** Parses the text that messages call `place`. */
export function parseExpression(place: string, text: string): Expression {
  const parser = new Parser(place, text);
  const evaluate = parser.whole();
  return { names: [...parser.names], evaluate };
}
