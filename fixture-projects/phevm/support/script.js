// Writes the scripts that contracts/Actor.sol plays.
const { AbiCoder, concat, getAddress, id, toBeHex, MaxUint256, ZeroAddress } = require("ethers");

const coder = AbiCoder.defaultAbiCoder();

/** In the order of `Actor.Op`. */
const OPS =
  "call staticcall delegatecall callcode create create2 sstore sload tstore tload mapStore log return revert invalid account environment returnEnvironment".split(
    " ",
  );

const ENVIRONMENT =
  "(address self, address sender, address origin, uint value, uint gasPrice, uint number, uint timestamp, " +
  "uint baseFee, address coinbase, uint prevRandao, uint gasLimit, uint chainId)";

/** The selector that a script is sent under, unless a test names another. */
const PLAY = "0x11111111";
const TRANSFER = id("Transfer(address,address,uint256)");

/** Of a contract, a signer or an address. */
const addressOf = (account) => account.target ?? account.address ?? account;
const word = (value) => toBeHex(addressOf(value), 32);

/** @param reported When given, each step joins this list and will log its outcome under its place there. */
function encode(steps, reported) {
  const rows = steps.map((step) => {
    const { op, to = ZeroAddress, key = 0, value = 0, selector = PLAY, data = "0x" } = step;
    const bytes = Array.isArray(data) ? concat([selector, encode(data, reported)]) : data;
    return [
      OPS.indexOf(op),
      addressOf(to),
      key,
      value,
      bytes,
      reported?.push(step) ?? 0,
      step.required,
    ];
  });
  return coder.encode(["(uint8, address, uint256, uint256, bytes, uint256, bool)[]"], [rows]);
}

/** `data` is calldata, or a script for an actor. The options are `value`, `gas` and `selector`. */
const reach =
  (op) =>
  (to, data = [], { gas = MaxUint256, ...rest } = {}) => ({ op, to, data, key: gas, ...rest });
const [call, staticcall, delegatecall, callcode] = OPS.slice(0, 4).map(reach);

/** A call of a function by its ABI, whose result is decoded. */
function invoke(contract, name, ...args) {
  const fragment = contract.interface.getFunction(name);
  const plain = (arg) => (Array.isArray(arg) ? arg.map(plain) : addressOf(arg));
  const decode = (output) => {
    const values = contract.interface.decodeFunctionResult(fragment, output).toArray(true);
    return values.length > 1 ? values : values[0];
  };
  return {
    ...call(contract, contract.interface.encodeFunctionData(fragment, plain(args))),
    decode,
  };
}

const log = (topics, data = "0x") => ({
  op: "log",
  key: topics.length,
  data: concat([...[0, 1, 2, 3].map((at) => word(topics[at] ?? 0)), data]),
});

const decodeEnvironment = (output) => coder.decode([ENVIRONMENT], output)[0].toObject();
const decodeAddress = (output) => getAddress(toBeHex(output, 20));

module.exports = {
  PLAY,
  TRANSFER,
  coder,
  addressOf,
  word,
  encode,
  decodeEnvironment,
  call,
  staticcall,
  delegatecall,
  callcode,
  invoke,
  log,
  /** Makes the script revert as the step does. A failed call is otherwise ignored. */
  must: (step) => ({ ...step, required: true }),
  create: (data, value = 0) => ({ op: "create", data, value, decode: decodeAddress }),
  create2: (data) => ({ op: "create2", data, decode: decodeAddress }),
  sstore: (key, value) => ({ op: "sstore", key, value }),
  sload: (key) => ({ op: "sload", key, decode: BigInt }),
  tstore: (key, value) => ({ op: "tstore", key, value }),
  tload: (key) => ({ op: "tload", key, decode: BigInt }),
  /** Writes a field of the entry of the mapping at `base`. `key` is in the form that is hashed. */
  mapStore: (base, key, value, field = 0) => ({
    op: "mapStore",
    data: concat([key, word(base)]),
    key: field,
    value,
  }),
  logTransfer: (from, to, value) => log([TRANSFER, from, to], word(value)),
  give: (data) => ({ op: "return", data }),
  revert: (data = "0x") => ({ op: "revert", data }),
  invalid: () => ({ op: "invalid" }),
  account: (to) => ({
    op: "account",
    to,
    decode: (output) => coder.decode(["uint256 balance", "bytes code"], output).toObject(),
  }),
  environment: () => ({ op: "environment", decode: decodeEnvironment }),
  returnEnvironment: () => ({ op: "returnEnvironment" }),
};
