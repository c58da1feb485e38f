import { type Hex, toHex } from "../../chain/hex";
import type { CallRecord, Frame, Mark, Trace } from "./trace";

export function selectorOf(input: Uint8Array): Hex {
  return input.length < 4 ? "0x00000000" : toHex(input.slice(0, 4));
}

type Draft = Omit<CallRecord, "id" | "parentId"> & { id: number; parentId?: number };

/**
 * Numbers the calls of a frame tree in the order of entry. A failed call takes everything beneath
 * it out of the numbering. A failed creation does not: the calls of its constructor keep their ids
 * and get the state before that creation as both of their snapshots.
 */
export function recordCalls(root: Frame): Pick<Trace, "calls" | "failedCalls"> {
  const surviving: Draft[] = [];
  const failed: Draft[] = [];
  const parents: [child: Draft, parent: Draft][] = [];

  function visit(frame: Frame, parent: Draft | undefined, undoneAt: Mark | undefined): void {
    const frozen = undoneAt ?? (frame.error === undefined ? undefined : frame.pre);
    let record = parent;
    if (frame.kind !== "create") {
      record = {
        id: 0,
        parentId: undefined,
        depth: (parent?.depth ?? 0) + 1,
        kind: frame.kind,
        selector: selectorOf(frame.input),
        survived: frame.error === undefined && parent?.survived !== false,
        frame,
        pre: frozen ?? frame.pre,
        post: frozen ?? frame.post,
      };
      (record.survived ? surviving : failed).push(record);
      if (parent) parents.push([record, parent]);
    }
    for (const child of frame.children) visit(child, record, frozen);
  }

  visit(root, undefined, undefined);
  [...surviving, ...failed].forEach((record, id) => (record.id = id));
  for (const [child, parent] of parents) child.parentId = parent.id;
  return { calls: surviving, failedCalls: failed };
}
