import { printParseErrorCode, visit } from "jsonc-parser";

import { CredibleError } from "../../errors";
import { childPath, type Content, Field, newTally, REPEATED_KEY } from "./field";
import { MAX_DEPTH, TOO_DEEP } from "./limits";

/** The text is not strict JSON. It may still be YAML. */
export class NotJson extends Error {
  constructor(readonly line: number) {
    super(`Line ${line} is not JSON.`);
  }
}

/** Unlike `JSON.parse`, this keeps lines and large integers, and stops where a limit is passed. */
export function parseJson(text: string, file: string): Field {
  const tally = newTally();
  const top: Field[] = [];
  const open: { path: string; members: Field[] | Map<string, Field> }[] = [];
  let key = { name: "", line: 0 };

  function add(content: Content, line: number): Field {
    const { path: parent, members = top } = open.at(-1) ?? {};
    const inList = Array.isArray(members);
    const path = parent === undefined ? "" : childPath(parent, inList ? members.length : key.name);
    const source = `${file}:${(inList ? line : key.line) + 1}`;
    const field: Field = new Field({ source, path, tally }, content);
    if (open.length > MAX_DEPTH) field.fail(TOO_DEEP);
    field.count(1, "values");
    if (inList) members.push(field);
    else if (members.has(key.name)) field.fail(REPEATED_KEY);
    else members.set(key.name, field);
    return field;
  }

  visit(
    text,
    {
      onArrayBegin(_offset, _length, line) {
        const items: Field[] = [];
        open.push({ path: add({ kind: "list", items }, line).place.path, members: items });
      },
      onObjectBegin(_offset, _length, line) {
        const entries = new Map<string, Field>();
        open.push({ path: add({ kind: "map", entries }, line).place.path, members: entries });
      },
      onArrayEnd: () => void open.pop(),
      onObjectEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line) {
        key = { name, line };
      },
      onLiteralValue(value: unknown, offset, length, line) {
        const quoted = typeof value === "string";
        const typed = quoted ? value : text.slice(offset, offset + length);
        add(value === null ? { kind: "nothing" } : { kind: "text", text: typed, quoted }, line);
      },
      onError(code, _offset, _length, line) {
        if (printParseErrorCode(code) === "InvalidCommentToken") {
          throw new CredibleError(
            `${file}:${line + 1}: neither JSON nor YAML has // or /* comments. Remove this one.`,
          );
        }
        throw new NotJson(line + 1);
      },
    },
    { disallowComments: true },
  );
  return top[0] as Field;
}
