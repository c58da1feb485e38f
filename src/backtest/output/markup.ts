import { printableLines } from "../../report/text";

/** HTML that is safe to put in a page. Only `markup` makes it. */
export interface Markup {
  readonly html: string;
}

type Part = string | number | Markup | false | undefined | readonly Part[];

function htmlOf(part: Part): string {
  if (part === false || part === undefined) return "";
  if (typeof part === "object") return "html" in part ? part.html : part.map(htmlOf).join("");
  return printableLines(String(part))
    .join("\n")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose every value is escaped, unless it is markup itself. */
export function markup(texts: TemplateStringsArray, ...parts: Part[]): Markup {
  return { html: texts.map((text, at) => text + htmlOf(parts[at])).join("") };
}
