import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";

import { CredibleError, messageOf } from "../../errors";

/** Hands `work` a new file beside the target, or nothing when the target is a device or a pipe. */
async function withDraft(
  file: string,
  work: (target: string, draft?: string) => Promise<void>,
): Promise<void> {
  const target = await fs.realpath(file).catch(() => file);
  const existing = await fs.stat(target).catch(() => undefined);
  if (file === "" || existing?.isDirectory() || /[/\\]$/.test(file)) {
    throw new CredibleError(`Cannot write ${JSON.stringify(file)}: it is no file's name.`);
  }
  const draft = existing && !existing.isFile() ? undefined : `${target}.${randomUUID()}`;
  try {
    await fs.mkdir(path.dirname(target), { recursive: true });
    await work(target, draft);
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    const message = `Cannot write ${file} (${reason}). Check the path, its permissions and the free space.`;
    throw new CredibleError(message, { cause: error });
  } finally {
    if (draft) await fs.rm(draft, { force: true }).catch(() => {});
  }
}

export function checkWritable(file: string): Promise<void> {
  return withDraft(file, async (_, draft) => (draft ? fs.writeFile(draft, "") : undefined));
}

/** Writes text that is too long to hold at once. The file is whole or, on any fault, as it was. */
export function writeStreamed(file: string, text: AsyncIterable<string>): Promise<void> {
  return withDraft(file, async (target, draft) => {
    await pipeline(text, createWriteStream(draft ?? target));
    if (draft) await fs.rename(draft, target);
  });
}
