/** Reads the manual's pages, for the tests that hold them to the product. */
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** How the manual starts Deno where only Node is installed. */
export const PINNED_DENO = "npx -y deno@2.9.6";

/** A fenced block, with the `text` block that directly follows it, if there is one. */
export interface Block {
  language: string;
  code: string;
  quoted?: string;
}

export function readPage(path: string): string {
  return Deno.readTextFileSync(ROOT + path);
}

export function blocksOf(page: string): Block[] {
  const fenced = /^```(\w[\w ]*)\n(.*?)^```\n?(?:\n```text\n(.*?)^```)?/gms;
  return [...page.matchAll(fenced)].map(([, language, code, quoted]) => ({
    language,
    code,
    quoted,
  }));
}

/** The README's commands that install `fpt`, which `deno task test:package` runs. */
export function installCommands(): string {
  return blocksOf(readPage("README.md")).find(({ code }) => code.includes("npm install"))!.code;
}

/** Whether the output holds the quoted text, in which "…" stands for anything and spacing is free. */
export function holdsQuote(output: string, quoted: string): boolean {
  const squeezed = (text: string): string => text.replace(/\s+/g, " ").trim();
  const whole = squeezed(output);
  let from = 0;
  for (const part of quoted.split("…").map(squeezed)) {
    const at = whole.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return true;
}
