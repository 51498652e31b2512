/** HTML and XML in which text stays text, because whatever is put into a template is escaped. */

/** Finished markup, which a template takes as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

/** `false` and `undefined` stand for nothing, so that a part can depend on a condition. */
type Content = Markup | string | number | false | undefined | readonly Content[];

/** Control characters are not allowed in XML even as references, so they are replaced. */
export function escapeMarkup(text: string): string {
  return text.toWellFormed().replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(textOf).join("");
  return content === false || content === undefined ? "" : escapeMarkup(String(content));
}

/** The tag of a template literal. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + textOf(contents[i])).join(""));
}
