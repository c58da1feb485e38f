import {
  type Attack,
  attackOf,
  type Call,
  callsOf,
  flatMapCalls,
  mapCalls,
  type Send,
} from "../step";

/** A call as a transaction of its own. Only a callback or forced ether needs the attacker. */
function alone(call: Call): Send {
  return call.callback || call.action.forcesEther ? attackOf(call.sender, [call]) : call;
}

/** Steps that could stand in an attack's place, the plainest first. Each is smaller or less nested. */
export function simplerAttacks(attack: Attack): Send[][] {
  const { sender, calls } = attack;
  const all = callsOf(attack);
  const unnested = all.map((call) => alone({ ...call, callback: undefined }));
  const isMinimal = all.length === 1 && unnested[0]!.kind === "attack";
  if (isMinimal) return [];

  const withoutOne = all.flatMap((_, dropped) => {
    const left = flatMapCalls(attack, (call, at) => (at === dropped ? [] : call));
    return left ? [[left]] : [];
  });
  const splits = calls
    .slice(1)
    .map((_, at) =>
      [calls.slice(0, at + 1), calls.slice(at + 1)].map((part) => attackOf(sender, part)),
    );
  const withoutCallback = all.flatMap(({ callback }, index) => {
    if (callback === undefined) return [];
    const hoisted = flatMapCalls(attack, (call, at) =>
      at === index ? [{ ...call, callback: undefined }, ...callback.calls] : call,
    )!;
    const sooner = mapCalls(attack, (call, at) =>
      at === index ? { ...call, callback: { ...callback, skip: 0 } } : call,
    );
    return callback.skip > 0 ? [[hoisted], [sooner]] : [[hoisted]];
  });
  return [unnested, ...withoutOne, ...splits, ...withoutCallback];
}
