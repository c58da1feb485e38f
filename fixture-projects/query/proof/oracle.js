// Holds what transactions really did against what the analysis says that they may do.
const { analysisOf } = require("../../../dist/analysis/analysis");
const { reachableFrom } = require("../../../dist/analysis/control-flow");
const { selectorOf } = require("../../../dist/analysis/entry-points");
const { locationOf } = require("../../../dist/analysis/storage");
const { toBigInt, toHex, toWordBytes } = require("../../../dist/chain/hex");
const { keccak } = require("../../../dist/chain/keccak");
const { StorageNames } = require("../../../dist/report/storage-names");

/** The optimizer hashes a constant key beforehand, so the trace lacks it. These are the ones in use. */
function foldedPreimages({ variables }) {
  const preimages = variables.flatMap(({ slot }) =>
    [0n, 1n].map((key) => Buffer.concat([toWordBytes(key), toWordBytes(slot)])),
  );
  return preimages.map((preimage) => [toBigInt(keccak(preimage)), preimage]);
}

/** What the analysis says of one entry function, and how much of that has been seen. */
class Entry {
  seen = new Set();
  succeeded = false;

  constructor(context) {
    this.fn = context.fn;
    this.name = `${this.fn.contract.definition.name}.${this.fn.name}`;
    const sites = reachableFrom([context]);
    const writes = sites.flatMap(({ accesses }) => accesses).filter(({ kind }) => kind === "write");
    this.locations = new Set(writes.flatMap(({ place }) => (place ? locationOf(place) : [])));
    // A delegatecall's writes are in a frame of their own, so it excuses none of this frame's.
    this.writesUnknown = writes.some(({ place, op }) => !place && !op.call);
    this.calls = sites.filter(({ op }) => op.call && op.kind !== "internalCall");
  }

  /** The longest location that holds a label such as `accounts[0x12].debt`. */
  locationFor(label) {
    const path = label.replace(/\[[^\]]*\]/g, "[*]").replace(/ \(word \d+\)$/, "");
    return [...this.locations]
      .filter((each) => path.startsWith(each) && /^($|[.[])/.test(path.slice(each.length)))
      .sort((a, b) => b.length - a.length)[0];
  }

  sitesFor({ kind, input, value, codeAddress }) {
    return this.calls.filter(
      ({ op: { call }, target, sendsEther }) =>
        (call.opcode ?? "create") === kind &&
        (call.precompile ?? BigInt(codeAddress)) === BigInt(codeAddress) &&
        (!target || `0x${target.selector}` === toHex(input.subarray(0, 4))) &&
        (!call.isSend || input.length === 0) &&
        (sendsEther || value === 0n || kind === "delegatecall"),
    );
  }
}

class Oracle {
  misses = new Set();
  counts = { writes: 0, unknownWrites: 0, calls: 0 };
  #entries = new Map();

  /** @param contractAt Gives the analysed contract whose code an address has, if any. */
  constructor(contractAt) {
    this.contractAt = contractAt;
  }

  entriesOf(contract) {
    if (!this.#entries.has(contract)) {
      const { contexts } = analysisOf(contract);
      const entries = contexts.filter(({ isEntry, fn }) => isEntry && fn.isExternallyCallable);
      this.#entries.set(
        contract,
        entries.map((context) => new Entry(context)),
      );
    }
    return this.#entries.get(contract);
  }

  async check(trace) {
    await this.#enter(trace, trace.root, true);
  }

  async #enter(trace, frame, survives) {
    const contract = frame.kind === "create" ? undefined : await this.contractAt(frame.codeAddress);
    const entries = contract ? this.entriesOf(contract) : [];
    const selector = toHex(frame.input.subarray(0, 4)).slice(2);
    const named = (name) => entries.find(({ fn }) => fn.definition.kind === name);
    const isGetter =
      contract &&
      analysisOf(contract).storage.variables.some(
        ({ declaration }) => declaration?.functionSelector === selector,
      );
    const entry =
      entries.find(({ fn }) => selectorOf(fn) === selector) ??
      (selector === "" ? named("receive") : undefined) ??
      (isGetter ? undefined : named("fallback"));
    const stands = survives && !frame.error;
    if (entry && stands) entry.succeeded = true;
    if (entry) return this.#checkFrame(trace, frame, stands, entry);
    if (
      contract &&
      (frame.children.length > 0 || (stands && this.#ownWrites(trace, frame).length > 0))
    )
      this.misses.add(`${contract.definition.name} has no entry function for ${selector}`);
    for (const child of frame.children) await this.#enter(trace, child, stands);
  }

  async #checkFrame(trace, frame, stands, entry) {
    if (stands) this.#checkWrites(trace, this.#ownWrites(trace, frame), entry);
    for (const child of frame.children) {
      this.counts.calls++;
      const sites = entry.sitesFor(child);
      if (sites.length === 0)
        this.misses.add(
          `${entry.name} made a ${child.kind} of ${toHex(child.input.subarray(0, 4))}`,
        );
      // A linked library's work counts as its caller's.
      if (sites.some(({ callees }) => callees.length > 0))
        await this.#checkFrame(trace, child, stands && !child.error, entry);
      else await this.#enter(trace, child, stands);
    }
  }

  #ownWrites({ journal }, { pre, post, children }) {
    const isInChild = (at) =>
      children.some((child) => !child.error && at >= child.pre.journal && at < child.post.journal);
    return journal.filter(
      ({ kind }, at) =>
        kind === "storage" && at >= pre.journal && at < post.journal && !isInChild(at),
    );
  }

  #checkWrites({ preimages }, writes, entry) {
    if (writes.length === 0) return;
    const { storage } = analysisOf(entry.fn.contract);
    const names = new StorageNames(
      storage.layout,
      new Map([...foldedPreimages(storage), ...preimages]),
      { account: String },
    );
    for (const { slot, value, previous } of writes) {
      this.counts.writes++;
      const fields = names.fieldsAt(slot);
      const changed = fields.filter(({ type, offset }) =>
        BigInt.asUintN(8 * Number(type.numberOfBytes), (value ^ previous) >> BigInt(8 * offset)),
      );
      const labels =
        fields.length > 0
          ? fields.map(({ label }) => label)
          : storage.variablesAt(slot).map(({ name }) => name);
      // Every variable that changed must be accounted for. If none did, one in the slot must be.
      const found = (changed.length > 0 ? changed.map(({ label }) => label) : labels).map((label) =>
        entry.locationFor(label),
      );
      const isExplained = changed.length > 0 ? found.every(Boolean) : found.some(Boolean);
      if (isExplained) for (const location of found.filter(Boolean)) entry.seen.add(location);
      else if (entry.writesUnknown) this.counts.unknownWrites++;
      else
        this.misses.add(
          `${entry.name} wrote ${labels.join(", ") || `slot 0x${slot.toString(16)}`}`,
        );
    }
  }

  /** How much of the static set of these contracts' entry functions was seen. */
  report(contracts) {
    const entries = contracts
      .flatMap((contract) => this.entriesOf(contract))
      .filter(({ fn }) => fn.definition.stateMutability.endsWith("payable"));
    const unseen = entries.flatMap(({ name, locations, seen }) =>
      [...locations].filter((each) => !seen.has(each)).map((each) => `${name} ${each}`),
    );
    return {
      ...this.counts,
      misses: [...this.misses],
      functions: entries.length,
      neverSucceeded: entries.filter(({ succeeded }) => !succeeded).map(({ name }) => name),
      staticWrites: entries.reduce((sum, { locations }) => sum + locations.size, 0),
      unseen,
    };
  }
}

module.exports = { Oracle };
