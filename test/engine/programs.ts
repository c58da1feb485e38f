// Random EVM programs. Contract i calls only contracts after it, so every program ends.
import fc from "fast-check";

export const CONTRACTS = 5;
export const SLOTS = [0, 1, 2];
/** A contract returns and logs its slots and balance twice: as on entry, and as on exit. */
export const REPORT_WORDS = 2 * (SLOTS.length + 1);

export const contractAt = (index: number) =>
  `0x${(0xc0de00 + index).toString(16).padStart(40, "0")}`;

const push = (value: bigint | number | string) => {
  const digits = BigInt(value).toString(16);
  const bytes = digits.padStart(digits.length + (digits.length % 2), "0");
  return (0x5f + bytes.length / 2).toString(16) + bytes;
};
const mstore = (offset: number) => `${push(offset)}52`;
const sizeOf = (code: string) => code.length / 2;
const push2 = (value: number) => `61${value.toString(16).padStart(4, "0")}`;
/** Skips `code` when the top of the stack is not zero. The jump is relative, by way of PC. */
const unless = (code: string) => `${push2(sizeOf(code) + 3)}580157${code}5b`;

// Memory: the report, then a running hash of all that the program observed, then scratch space.
const DIGEST = 32 * REPORT_WORDS;
const SCRATCH = DIGEST + 64;
const LAST_CREATED = 0x800;
/** Folds the top of the stack into the running hash. */
const observe = `${mstore(DIGEST + 32)}${push(64)}${push(DIGEST)}20${mstore(DIGEST)}`;
/** The second word of calldata is set in a static context, where a log would halt. */
const isStatic = `${push(32)}35`;

const report = (offset: number) =>
  [...SLOTS.map((slot) => `${push(slot)}54`), "47"]
    .map((read, at) => read + mstore(offset + 32 * at))
    .join("");
const output = `${push(DIGEST + 32)}5f`;
const prologue = report(0);
const epilogue = `${report(DIGEST / 2)}${isStatic}${unless(`${output}a0`)}${output}f3`;

function write(code: string, offset: number) {
  const words = code.match(/.{1,64}/g) ?? [];
  return words.map((word, at) => `7f${word.padEnd(64, "0")}${mstore(offset + 32 * at)}`).join("");
}

const small = fc.nat(2);
const ether = fc.constantFrom(0, 0, 0, 1, 5, 10_000);
const word = fc.oneof(
  fc.bigInt(0n, 300n),
  fc.bigInt(0n, 2n ** 256n - 1n),
  fc.constantFrom(2n ** 31n - 1n, 2n ** 31n, 2n ** 64n, 2n ** 255n, 2n ** 256n - 1n),
);
const BINARY = "01 02 03 04 05 06 07 0a 0b 10 11 12 13 14 16 17 18 1a 1b 1c 1d".split(" ");
const ENVIRONMENT = "30 32 33 34 36 38 3a 3d 41 42 43 45 46 47 48 59 5a".split(" ");

/** Fills the stack, shuffles it with every DUP and SWAP, and observes all of it. */
const shuffle = fc
  .array(fc.integer({ min: 0x80, max: 0x9f }), { minLength: 1, maxLength: 8 })
  .map((opcodes) => {
    const depth = 17 + opcodes.filter((opcode) => opcode < 0x90).length;
    const filling = Array.from({ length: 17 }, (_, at) => push(at + 1)).join("");
    const weighing = `${push(31)}0201`.repeat(depth - 1);
    return filling + opcodes.map((opcode) => opcode.toString(16)).join("") + weighing + observe;
  });

/** Stores a word and loads another across it, at or past the end of the memory. */
const unaligned = fc
  .tuple(word, fc.nat(0x900), fc.nat(40))
  .map(
    ([value, at, shift]) =>
      `${push(value)}${mstore(SCRATCH + 0x900 + at)}${push(SCRATCH + 0x900 + at + shift)}51${observe}`,
  );

/** Copies calldata, code, return data or memory, in part from past its end, and observes the copy. */
const copy = fc.tuple(fc.constantFrom("37", "37", "39", "5e", "3e"), fc.nat(70), fc.nat(40)).map(
  ([opcode, from, size]) =>
    // Past the end of the return data is a halt, so that is left to one size in four.
    `${opcode === "3e" && size > 10 ? "3d5f" : push(size) + push(from)}${push(SCRATCH)}${opcode}` +
    `${push(SCRATCH)}51${observe}`,
);

/** The code that pushes an address. */
function targets(index: number, authority: string) {
  const later = Array.from({ length: CONTRACTS - 1 - index }, (_, at) =>
    push(contractAt(index + 1 + at)),
  );
  const others = [push(0xe0a), push(0xe0b), push(2), push(4), `${push(LAST_CREATED)}51`];
  // The authority delegates to the last contract, which must not call it in turn.
  if (later.length > 0) others.push(push(authority));
  return fc.constantFrom(...later, ...later, ...later, ...others);
}

function call(index: number, authority: string) {
  const kind = fc.constantFrom("f1", "f1", "f1", "f2", "f4", "fa");
  const gas = fc.constantFrom(0, 3000, 40_000, 400_000, 400_000, 2n ** 200n, 2n ** 200n);
  return fc
    .tuple(kind, targets(index, authority), ether, gas, fc.constantFrom(64, 64, 64, 3), small)
    .map(
      ([opcode, target, value, limit, length, selector]) =>
        `${push(BigInt(selector) << 224n)}${mstore(SCRATCH)}${opcode === "fa" ? push(1) : isStatic}${mstore(SCRATCH + 32)}` +
        `${push(32)}${push(DIGEST + 32)}${push(length)}${push(SCRATCH)}` +
        `${opcode < "f4" ? push(value) : ""}${target}${push(limit)}${opcode}${push(DIGEST + 32)}5101${observe}`,
    );
}

function create(index: number, authority: string) {
  // Initcode with the prefix of EOF is no special case: it halts at its first byte.
  const inner = fc.oneof(
    { weight: 9, arbitrary: statements(index, authority, false, 3) },
    { weight: 1, arbitrary: fc.constant("ef00") },
  );
  const beneficiary = fc.constantFrom("30", "33", push(0xe0b));
  const runtime = fc.oneof(
    fc.constantFrom("", "ef", `${push(1)}5f55`),
    beneficiary.map((to) => `${to}ff`),
  );
  // A failed creation gives no address, yet leaves it warm. With a salt, the program can work it out.
  const afterwards = fc.constantFrom("nothing", "look", "look", "repeat");
  return fc
    .tuple(inner, runtime, fc.option(small, { freq: 3 }), ether, afterwards)
    .map(([body, code, salt, value, then]) => {
      const init = `${body}${write(code, 0)}${push(sizeOf(code))}5ff3`;
      const operands = `${push(sizeOf(init))}${push(0x1000)}${push(value)}`;
      const creation = salt === null ? `${operands}f0` : `${push(salt)}${operands}f5`;
      const once = `${creation}80${mstore(LAST_CREATED)}${observe}`;
      if (salt === null || then === "nothing") return write(init, 0x1000) + once;
      const address =
        `${push(sizeOf(init))}${push(0x1000)}20${mstore(SCRATCH + 64)}${push(salt)}${mstore(SCRATCH + 32)}` +
        `30${mstore(SCRATCH)}${push(0xff)}${push(SCRATCH + 11)}53${push(85)}${push(SCRATCH + 11)}20`;
      return `${write(init, 0x1000)}${once}${then === "repeat" ? once : ""}${address}3b${observe}`;
    });
}

function statements(
  index: number,
  authority: string,
  mayCreate: boolean,
  most: number,
): fc.Arbitrary<string> {
  const target = targets(index, authority);
  const weighted: [number, fc.Arbitrary<string>][] = [
    [8, call(index, authority)],
    [
      6,
      fc
        .tuple(small, small)
        .map(([slot, value]) => `${isStatic}${unless(`${push(value)}${push(slot)}55`)}`),
    ],
    [2, fc.tuple(small, small).map(([slot, value]) => `${push(value)}${push(slot)}5d`)],
    [2, small.map((slot) => `${push(slot)}5c${observe}`)],
    [
      1,
      fc
        .array(word, { maxLength: 4 })
        .map((topics) => `${topics.map(push).join("")}${push(32)}${push(DIGEST)}a${topics.length}`),
    ],
    [
      2,
      fc
        .tuple(target, fc.constantFrom("31", "3b", "3f"))
        .map(([address, read]) => address + read + observe),
    ],
    [
      2,
      fc
        .tuple(word, word, fc.constantFrom(...BINARY))
        .map(([a, b, opcode]) => push(a) + push(b) + opcode + observe),
    ],
    [2, fc.constantFrom(...ENVIRONMENT).map((opcode) => opcode + observe)],
    [1, shuffle],
    [1, unaligned],
    [1, copy],
    [mayCreate ? 3 : 0, mayCreate ? create(index, authority) : fc.constant("")],
    // Endings: a revert, an invalid opcode, a bad jump, an empty or full stack, and self-destructs.
    [
      1,
      fc.constantFrom(
        `${push(32)}${push(DIGEST)}fd`,
        `${push(32)}${push(DIGEST)}fd`,
        "fe",
        "5f56",
        "50",
        "5f81",
        "5f90",
        "5b5f6004580356",
        "33ff",
        "30ff",
        `${push(0xe0b)}ff`,
      ),
    ],
  ];
  const statement = fc.oneof(...weighted.map(([weight, arbitrary]) => ({ weight, arbitrary })));
  return fc
    .array(statement, { minLength: most > 3 ? 2 : 0, maxLength: most })
    .map((parts) => parts.join(""));
}

/** The contracts of a case, and a transaction into them. */
export function cases(authority: string) {
  const contract = (index: number) =>
    fc.record({
      code: statements(index, authority, true, 7).map((body) => `0x${prologue}${body}${epilogue}`),
      balance: fc.constantFrom(0, 3, 100),
      slots: fc.tuple(...SLOTS.map(() => small)),
    });
  return fc.record({
    contracts: fc.tuple(...Array.from({ length: CONTRACTS }, (_, index) => contract(index))),
    /** Initcode, for a creation transaction. */
    creation: fc
      .option(statements(-1, authority, true, 4), { freq: 2 })
      .chain((code) => fc.constantFrom(null, null, code)),
    value: small,
    gas: fc.constantFrom(120_000, 3_000_000, 3_000_000, 3_000_000),
    accessList: fc.boolean(),
    delegates: fc.boolean(),
  });
}

export type Case = ReturnType<typeof cases> extends fc.Arbitrary<infer Value> ? Value : never;
