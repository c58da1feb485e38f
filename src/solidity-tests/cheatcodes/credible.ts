import { type Address, type Hex, toBytes } from "../../chain/hex";
import { AbiFunction } from "../../engine/abi-function";
import { withEntry } from "../runtime/cheatcode-state";
import { CheatcodeError } from "../runtime/errors";
import { validate } from "../runtime/validate";
import { cheatcode } from "./cheatcode";

const TRANSACTION = new AbiFunction(
  "decode((address from, address to, uint256 value, bytes data))",
);

export const CREDIBLE = [
  cheatcode(
    "assertion(address, bytes, bytes4)",
    ({ run: { cheats } }, adopter: Address, createData: Hex, selector: Hex) => {
      if (cheats.arming) {
        throw new CheatcodeError(
          "you must call another function prior to setting another assertion",
        );
      }
      cheats.arming = { adopter, createData, selector };
    },
  ),
  cheatcode(
    "setAnomalyLevel(address, uint8)",
    ({ run: { cheats } }, target: Address, level: bigint) => {
      if (level > 10n) {
        throw new CheatcodeError(
          `anomaly level must be 0 (clears nothing) or 1..=10, got ${level}`,
        );
      }
      cheats.anomalyLevels = withEntry(cheats.anomalyLevels, target, Number(level));
    },
  ),
  cheatcode(
    "addAssertion(string, address, bytes, bytes)",
    ({ run: { cheats } }, label: string, adopter: Address, code: Hex, args: Hex) => {
      const adopters = [...(cheats.labelledAssertions.get(label)?.adopters ?? []), adopter];
      const createData = code + args.slice(2);
      cheats.labelledAssertions = withEntry(cheats.labelledAssertions, label, {
        createData,
        adopters,
      });
    },
  ),
  // What `validate` calls in a vendored credible-std that still has `cl` as a contract.
  cheatcode(
    "assertionEx(bytes, address, bytes, string)",
    async ({ run }, encoded: Hex, adopter: Address, createData: Hex, label: string) => {
      const fields = TRANSACTION.decodeArguments(toBytes(TRANSACTION.selector + encoded.slice(2)));
      if (fields === undefined) throw new CheatcodeError("the transaction is malformed");
      const call = fields[0] as Parameters<typeof validate>[3];
      const rejection = await validate(run, label, { createData, adopters: [adopter] }, call);
      if (rejection !== undefined) throw new CheatcodeError(rejection);
    },
  ),
];

/** The functions that tests call on `cl`, which has the same address as `vm`. */
export const CL_FUNCTIONS: ReadonlySet<string> = new Set([
  ...CREDIBLE.map(({ signature }) => signature.split("(")[0]!),
  "validate",
]);
