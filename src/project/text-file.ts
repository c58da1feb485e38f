import { readFileSync, statSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";

import writeFileAtomic from "write-file-atomic";

import { CredibleError, messageOf } from "../errors";

const MEBIBYTE = 1024 * 1024;
const MAX_BYTES = 16 * MEBIBYTE;

export interface ReadOptions {
  /** A larger file is refused before it is read. The default is 16 MiB. */
  readonly maxBytes?: number;
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line ends in "\n". */
export async function readTextFile(file: string, options: ReadOptions = {}): Promise<string> {
  const { maxBytes = MAX_BYTES } = options;
  const chunks: Buffer[] = [];
  try {
    const handle = await fs.open(file);
    try {
      if ((await handle.stat()).size > maxBytes) throw tooLarge(file, maxBytes);
      // A pipe states no size, so the limit also holds while reading.
      let size = 0;
      for await (const chunk of handle.createReadStream() as AsyncIterable<Buffer>) {
        size += chunk.length;
        if (size > maxBytes) throw tooLarge(file, maxBytes);
        chunks.push(chunk);
      }
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw unreadable(file, error);
  }
  return decodeText(Buffer.concat(chunks), file);
}

/** As `readTextFile`, for a regular file that is needed where nothing can wait. */
export function readTextFileSync(file: string): string {
  try {
    if (statSync(file).size > MAX_BYTES) throw tooLarge(file, MAX_BYTES);
    return decodeText(readFileSync(file), file);
  } catch (error) {
    throw unreadable(file, error);
  }
}

function unreadable(file: string, error: unknown): CredibleError {
  if (error instanceof CredibleError) return error;
  return new CredibleError(`Cannot read ${file}: ${explain(error)}`, { cause: error });
}

function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    throw notText(file, lenient.slice(0, lenient.indexOf("\ufffd")));
  }
  if (text.includes("\0")) throw notText(file, text.slice(0, text.indexOf("\0")));
  return text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
}

/** Writes UTF-8 and creates missing folders. The file is whole or, on any fault, as it was. */
export async function writeTextFile(file: string, text: string): Promise<void> {
  try {
    await fs.mkdir(path.dirname(file), { recursive: true });
    // Renaming over a device or a pipe would replace it, so those are written in place.
    const existing = await fs.stat(file).catch(() => undefined);
    await (existing && !existing.isFile() ? fs.writeFile : writeFileAtomic)(file, text);
  } catch (error) {
    throw new CredibleError(`Cannot write ${file}: ${explain(error)}`, { cause: error });
  }
}

/** Our formats begin with an ASCII character, which gives away UTF-16 that has no mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return "utf-8";
}

function notText(file: string, before: string): CredibleError {
  const line = before.split("\n").length;
  return new CredibleError(`${file}:${line}: this is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
}

function tooLarge(file: string, maxBytes: number): CredibleError {
  const limit = maxBytes % MEBIBYTE === 0 ? `${maxBytes / MEBIBYTE} MiB` : `${maxBytes} bytes`;
  return new CredibleError(`${file} is larger than the limit of ${limit}. Split it.`);
}

const EXPLANATIONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  EEXIST: "a part of the path is not a folder. Check the path.",
  EACCES: "permission is denied. Check the permissions of the file and its folder.",
  ENOSPC: "the disk is full. Free some space.",
};

function explain(error: unknown): string {
  return EXPLANATIONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}
