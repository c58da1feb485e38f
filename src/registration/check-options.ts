import { CredibleError } from "../errors";
import type { EveryOptions, RegisterOptions } from "../project/options";
import {
  checkField,
  checkFields,
  type Field,
  FUNCTION,
  GAS_LIMIT,
  isRecord,
  LIST,
  oneOf,
  TEXT,
  wholeNumber,
} from "./fields";

/** The address that a viem contract, account or wallet client carries. */
export function addressIn(holder: object): string | undefined {
  const { address, account } = holder as Record<string, unknown>;
  if (typeof address === "string") return address;
  return isRecord(account) && typeof account.address === "string" ? account.address : undefined;
}

export const ADDRESS: Field = {
  expected: "an address (0x and 40 hex digits) or a contract",
  accepts: (value) =>
    isRecord(value)
      ? typeof value.getAddress === "function" || addressIn(value) !== undefined
      : typeof value === "string" && /^0x[0-9a-f]{40}$/i.test(value),
};

const ADOPTER: Field = {
  ...ADDRESS,
  remedy: (value) =>
    typeof value === "string" && /^[A-Za-z_$]/.test(value)
      ? "To guard each contract of that name, write every in place of adopter."
      : undefined,
};

function isContract(value: unknown): boolean {
  if (!isRecord(value)) return TEXT.accepts(value);
  const { contractName, abi, deployedBytecode } = value;
  return TEXT.accepts(contractName) && Array.isArray(abi) && TEXT.accepts(deployedBytecode);
}

const EVERY: Field = {
  expected: "a contract's name or artifact, or a list of them",
  accepts: (value) =>
    Array.isArray(value) ? value.length > 0 && value.every(isContract) : isContract(value),
};

const SOLIDITY_FIELDS: Readonly<Record<string, Field>> = {
  assertion: {
    required: true,
    expected: "an artifact's name, a ContractFactory, { abi, bytecode } or creation code",
    accepts: (value) =>
      isRecord(value)
        ? typeof value.bytecode === "string" &&
          (Array.isArray(value.abi) || isRecord(value.interface))
        : TEXT.accepts(value),
  },
  args: LIST,
  fn: TEXT,
  label: TEXT,
  gasLimit: GAS_LIMIT,
};

export const SLOT: Field = {
  expected: "a storage slot, as a whole number or as up to 32 bytes of hex",
  accepts: (value) =>
    typeof value === "string"
      ? /^0x[0-9a-f]{1,64}$/i.test(value)
      : wholeNumber(0n, 2n ** 256n - 1n).accepts(value),
};

const AMOUNT: Field = {
  ...wholeNumber(0n, 2n ** 256n - 1n),
  expected: "a whole number",
  required: true,
};
const FLOW_FIELDS = {
  token: { ...ADDRESS, required: true },
  thresholdBps: AMOUNT,
  windowDuration: AMOUNT,
};

const TRIGGER_FIELDS: Readonly<Record<string, Readonly<Record<string, Field>>>> = {
  call: { fn: TEXT },
  fnCall: { fn: { ...TEXT, required: true } },
  storageChange: { slot: SLOT },
  balanceChange: {},
  txEnd: {},
  erc20Change: { token: { ...ADDRESS, required: true } },
  outflow: FLOW_FIELDS,
  inflow: FLOW_FIELDS,
  anomaly: { target: ADDRESS, sensitivity: AMOUNT },
};

const CHECK_FIELDS: Readonly<Record<string, Field>> = {
  check: { ...FUNCTION, required: true },
  triggers: {
    expected: "an array of at least one trigger",
    accepts: (value) => Array.isArray(value) && value.length > 0,
  },
  label: TEXT,
  abi: {
    expected: "an artifact's name or an ABI",
    accepts: (value) => TEXT.accepts(value) || Array.isArray(value),
  },
  // The longest delay that a timer takes.
  timeout: wholeNumber(1n, 2n ** 31n - 1n),
};

export const BIND: Field = {
  expected: "an object with an address or a contract for each contract variable",
  accepts: (value) => isRecord(value) && !(value instanceof Promise),
};

const PROPERTY_FIELDS: Readonly<Record<string, Field>> = {
  property: {
    required: true,
    expected: "the path of a .spec file, or its text",
    accepts: (value) =>
      isRecord(value) ? TEXT.accepts(value.file) && TEXT.accepts(value.text) : TEXT.accepts(value),
  },
  bind: BIND,
  label: TEXT,
};

function checkTrigger(name: string, given: unknown): void {
  const trigger = isRecord(given) ? given : { type: given };
  const type = oneOf(Object.keys(TRIGGER_FIELDS));
  checkField(isRecord(given) ? `${name}.type` : name, trigger.type, type);
  checkFields(name, trigger, { type, ...TRIGGER_FIELDS[trigger.type as string] });
}

export function hasEvery(options: RegisterOptions | EveryOptions): options is EveryOptions {
  return "every" in options && options.every !== undefined;
}

/** The keys that say which contracts are guarded. */
function adopterFields(name: string, options: unknown): Record<string, Field> {
  const isEvery = isRecord(options) && options.every !== undefined;
  if (isEvery && options.adopter !== undefined)
    throw new CredibleError(`${name} has both adopter and every. Give one of them.`);
  return { adopter: { ...ADOPTER, required: !isEvery }, every: EVERY };
}

/** Checks the shape of register options. `name` says where they were written. */
export function checkOptions(
  name: string,
  options: unknown,
): asserts options is RegisterOptions | EveryOptions {
  const adopter = adopterFields(name, options);
  if (isRecord(options) && "property" in options) {
    checkFields(name, options, { ...adopter, ...PROPERTY_FIELDS });
    for (const [key, contract] of Object.entries(options.bind ?? {}))
      checkField(`${name}.bind.${key}`, contract, ADDRESS);
    return;
  }
  if (!isRecord(options) || !("check" in options || "triggers" in options)) {
    return checkFields(name, options, { ...adopter, ...SOLIDITY_FIELDS });
  }
  if ("assertion" in options) {
    throw new CredibleError(
      `${name} mixes a Solidity assertion with the keys of a check. Give either assertion, ` +
        "which registers its own triggers, or check and triggers.",
    );
  }
  checkFields(name, options, { ...adopter, ...CHECK_FIELDS });
  for (const [at, trigger] of ((options.triggers ?? []) as unknown[]).entries())
    checkTrigger(`${name}.triggers[${at}]`, trigger);
}
