import { LRUCache } from "lru-cache";
import { RE2JS } from "re2js";

import { messageOf } from "../../errors";

const compiled = new LRUCache<string, RE2JS>({ max: 256 });

/** RE2 reads POSIX extended syntax, and matches in linear time. */
export function regexOf(pattern: string, fail: (reason: string) => never): RE2JS {
  let regex = compiled.get(pattern);
  try {
    if (regex === undefined) compiled.set(pattern, (regex = RE2JS.compile(pattern, RE2JS.DOTALL)));
  } catch (error) {
    fail(
      `this is no regular expression: ${messageOf(error).replace("error parsing regexp: ", "")}.`,
    );
  }
  return regex;
}
