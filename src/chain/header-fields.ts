// A hardfork nearly always adds a field to the header, which shows it where no schedule does.

const AMSTERDAM_FIELDS = ["blockAccessListHash", "slotNumber"];

const KNOWN_FIELDS: ReadonlySet<string> = new Set([
  // Ethereum, up to Osaka
  ...["number", "hash", "parentHash", "sha3Uncles", "miner", "stateRoot", "transactionsRoot"],
  ...["receiptsRoot", "logsBloom", "difficulty", "totalDifficulty", "gasLimit", "gasUsed"],
  ...["timestamp", "extraData", "mixHash", "nonce", "size", "transactions", "uncles"],
  ...["baseFeePerGas", "withdrawalsRoot", "withdrawals", "blobGasUsed", "excessBlobGas"],
  ...["parentBeaconBlockRoot", "requestsHash"],
  // What some clients add, or call otherwise
  ...["author", "sealFields", "signature", "step", "prevRandao", "requestsRoot", "requests"],
  ...["transactionCount"],
  // Arbitrum
  ...["l1BlockNumber", "sendCount", "sendRoot"],
  // Avalanche
  ...["blockExtraData", "blockGasCost", "extDataGasUsed", "extDataHash"],
  ...["timestampMilliseconds", "minDelayExcess"],
  // BSC
  ...["milliTimestamp"],
]);

/** Some clients list the fields of a later hardfork as null. */
function fieldsOf(header: object): string[] {
  return Object.entries(header).flatMap(([field, value]) => (value === null ? [] : field));
}

export function isAmsterdamHeader(header: object): boolean {
  return fieldsOf(header).some((field) => AMSTERDAM_FIELDS.includes(field));
}

/** The fields of a block, as JSON-RPC gives it, that belong to no rules that we can execute. */
export function unknownFieldsOf(header: object): string[] {
  return fieldsOf(header).filter((field) => !KNOWN_FIELDS.has(field));
}
