import type { RunContext } from "../assertion/run-context";
import type { PortabilityCase } from "../portability";

/** Makes the call to `ph` revert with `Error(message)`. No gas is charged. */
export class PhRevert extends Error {}

/** The call to `ph` costs more gas than it has. It halts, and loses all the gas that was forwarded. */
export class PhOutOfGas extends Error {}

/** One call to `ph`. */
export class PhCall {
  gasUsed = 0n;

  constructor(
    readonly run: RunContext,
    /** The name of the function that was called. */
    readonly name: string,
    private readonly gasForwarded: bigint,
  ) {}

  get gasLeft(): bigint {
    return this.gasForwarded - this.gasUsed;
  }

  /** A cost equal to the gas that is left is already too much. */
  readonly charge = (gas: bigint | number): void => {
    if (BigInt(gas) >= this.gasLeft) throw new PhOutOfGas();
    this.gasUsed += BigInt(gas);
  };
}

export function malformed({ name }: PhCall): PhRevert {
  return new PhRevert(`${name}: failed to decode the arguments`);
}

/** A function of `ph`. */
export interface Cheatcode {
  readonly signature: string;
  /** The specs that allow it, besides Experimental, which allows all. */
  readonly specs: "all" | "Legacy" | "Reshiram" | "Experimental";
  /** Set for a function that Phylax's executor does not have. */
  readonly unportable?: PortabilityCase;
  /** Charged for each 32 bytes of the encoded result, on top of what the handler charges. */
  readonly gasPerResultWord?: bigint;
  /** Answers, with empty output, the calldata that does not decode and would otherwise revert. */
  readonly onMalformed?: (call: PhCall, calldata: Uint8Array) => void;
  /** Gets structs as objects and addresses in lower case; gives structs back as arrays. */
  readonly handler: (call: PhCall, ...args: never[]) => unknown;
}

/**
 * A function whose price Phylax has not published. Ours is 15 and 3 for each word of the result;
 * the handler adds the `UNPUBLISHED` price of what it looks at.
 */
export function unpublished(
  signature: string,
  handler: Cheatcode["handler"],
  rest: Partial<Cheatcode> = {},
): Cheatcode {
  return {
    signature,
    specs: "Reshiram",
    gasPerResultWord: 3n,
    ...rest,
    handler(call, ...args) {
      call.charge(15);
      return handler(call, ...args);
    },
  };
}

export const UNPUBLISHED = { perCall: 20, perLog: 1, perSlot: 2100 } as const;
