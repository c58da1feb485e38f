// Who controls the Safe, and the contracts that the batch writes to.
import { id, ZeroHash } from "ethers";

import { toWord } from "../../../chain/hex";
import { ADMINISTRATION_ABI, proxySlot } from "../../abi/administration";
import { SAFE_ABI, SAFE_CONTROLS } from "../../abi/safe";
import { eventsIn, writtenIn } from "./events";
import { type Observation, type Observer, valueObservation } from "./observer";

const OWNER_GETTERS = {
  owner: "owner",
  pendingOwner: "pending owner",
  admin: "admin",
  pendingAdmin: "pending admin",
};

const ROLE_NAMES = new Map([
  [ZeroHash, "DEFAULT_ADMIN_ROLE"],
  ...["ADMIN", "MINTER", "BURNER", "PAUSER", "UPGRADER", "PROPOSER", "EXECUTOR", "CANCELLER"].map(
    (name) => [id(`${name}_ROLE`), `${name}_ROLE`] as const,
  ),
]);

export async function observeSafe(observer: Observer): Promise<Observation[]> {
  const found: Observation[] = [];
  for (const { label, name, args } of SAFE_CONTROLS) {
    const getter = { to: observer.run.sender, abi: SAFE_ABI, name, args };
    const values = (await observer.read(getter)) ?? { getter };
    const setting = valueObservation({ kind: "safe", subject: `Safe ${label}` }, values);
    found.push(setting.now ? setting : { ...setting, after: "unreadable" });
  }
  return found;
}

export async function observeAuthority(observer: Observer): Promise<Observation[]> {
  const { trace, before, after } = observer.run;
  const abi = ADMINISTRATION_ABI;
  // Nothing changes hands in a contract that the batch creates.
  const existed = async (address: string): Promise<boolean> =>
    (await before.code(address)) !== "0x";
  const found: Observation[] = [];

  for (const to of writtenIn(trace)) {
    if (!(await existed(to))) continue;
    for (const [name, label] of Object.entries(OWNER_GETTERS)) {
      const values = await observer.read({ to, abi, name });
      const subject = `${label} of ${to}`;
      if (values) found.push(valueObservation({ kind: "ownership", subject }, values));
    }
    for (const name of ["admin", "implementation", "beacon"] as const) {
      const slot = proxySlot(name);
      const [old, now] = [await before.storage(to, slot), await after.storage(to, slot)];
      const values = { old: [toWord(old)], now: [toWord(now)], contract: to, slot };
      found.push(
        valueObservation({ kind: "proxy", subject: `${name} of the proxy ${to}` }, values),
      );
    }
  }

  for (const event of ["RoleGranted", "RoleRevoked"]) {
    for (const [to, role, account] of eventsIn<[string, string]>(trace, abi, event)) {
      const values = await observer.read({ to, abi, name: "hasRole", args: [role, account] });
      if (!values?.old) continue;
      const subject = `role ${ROLE_NAMES.get(role) ?? role} of ${account} on ${to}`;
      found.push(valueObservation({ kind: "role", subject }, values));
    }
  }
  return found.filter(({ changed }) => changed);
}
