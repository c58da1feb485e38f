import fs from "node:fs";
import path from "node:path";

import { ROOT } from "../support/hardhat";

export interface Block {
  language: string;
  /** From `title="…"` after the language: the file that the reader saves it as. */
  file?: string;
  text: string;
}

const FENCE = /^```(\w*)(?: title="([^"]+)")?\n([^]*?)^```$/gm;

/** Every page of the manual, from the root. */
export function pages(): string[] {
  const inDocs = fs.readdirSync(path.join(ROOT, "docs"), { recursive: true }) as string[];
  const all = ["README.md", "CONTRIBUTING.md", ...inDocs.map((file) => path.join("docs", file))];
  return all.filter((file) => file.endsWith(".md"));
}

export function read(page: string): string {
  return fs.readFileSync(path.join(ROOT, page), "utf8");
}

export function blocksOf(page: string): Block[] {
  return [...read(page).matchAll(FENCE)].map(([, language, file, text]) => ({
    language,
    file,
    text,
  }));
}

function prose(page: string): string {
  return read(page).replace(FENCE, "");
}

/** As GitHub makes them. */
export function anchorsOf(page: string): string[] {
  return [...prose(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

export function linksOf(page: string): string[] {
  const text = prose(page).replace(/`[^`\n]*`/g, "");
  return [...text.matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, link]) => link)
    .filter((link) => !/^https?:/.test(link));
}
