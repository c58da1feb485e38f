import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { readTextFile, writeTextFile } from "../../src/project/text-file";

describe("text files", () => {
  const TEXT = "name: Trésor 🏦\nsteps: []\n";
  let folder: string;
  beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), "text-file-"))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  function saved(bytes: Buffer) {
    const file = path.join(folder, "saved.txt");
    fs.writeFileSync(file, bytes);
    return file;
  }

  for (const [form, bytes] of Object.entries({
    "UTF-8 with a byte-order mark": Buffer.from(`\ufeff${TEXT}`),
    "UTF-16LE": Buffer.from(`\ufeff${TEXT}`, "utf16le"),
    "UTF-16BE": Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16(),
    "UTF-16 without a mark": Buffer.from(TEXT, "utf16le"),
    CRLF: Buffer.from(TEXT.replaceAll("\n", "\r\n")),
    CR: Buffer.from(TEXT.replaceAll("\n", "\r")),
  })) {
    it(`reads ${form} as the clean text`, async () => {
      assert.equal(await readTextFile(saved(bytes)), TEXT);
    });
  }

  it("names the line of a byte from a legacy code page", async () => {
    await assert.rejects(readTextFile(saved(Buffer.from("a\nTrésor", "latin1"))), /:2: .*UTF-8/);
  });

  it("reads a file at the limit and refuses one byte more", async () => {
    const file = saved(Buffer.from("12345"));
    assert.equal(await readTextFile(file, { maxBytes: 5 }), "12345");
    await assert.rejects(readTextFile(file, { maxBytes: 4 }), /limit of 4 bytes/);
  });

  it("says when a path is missing or a folder", async () => {
    await assert.rejects(readTextFile(path.join(folder, "absent")), /no such file/);
    await assert.rejects(readTextFile(folder), /it is a folder/);
    await assert.rejects(writeTextFile(folder, TEXT), /it is a folder/);
  });

  it("creates folders and leaves only the finished file", async () => {
    const file = path.join(folder, "new", "out.txt");
    await writeTextFile(file, TEXT);
    assert.deepEqual(fs.readdirSync(path.dirname(file)), ["out.txt"]);
    assert.equal(fs.readFileSync(file, "utf8"), TEXT);
  });
});
