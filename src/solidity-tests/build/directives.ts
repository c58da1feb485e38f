const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
/** Comments and strings are tokens too, so that a directive inside one is passed over. */
const TOKEN = new RegExp(
  String.raw`${COMMENT}|${STRING}|(?<![\w$])(?:import(?![\w$])|pragma\s+solidity\b[^;]*)`,
  "g",
);

/** A Solidity source with the path of every import replaced. Its lines keep their numbers. */
export function mapImports(source: string, replace: (imported: string) => string): string {
  let inImport = false;
  return source.replace(TOKEN, (token) => {
    if (token === "import") inImport = true;
    if (!inImport || !/^["']/.test(token)) return token;
    inImport = false;
    return JSON.stringify(replace(token.slice(1, -1)));
  });
}

/** The version ranges of a source's `pragma solidity` directives, as npm spells them. */
export function versionRanges(source: string): string[] {
  return (source.match(TOKEN) ?? [])
    .filter((token) => token.startsWith("pragma"))
    .map((pragma) => pragma.replace(/^pragma\s+solidity/, "").replace(/(\d)([<>^~=])/g, "$1 $2"))
    .map((range) => range.trim());
}
