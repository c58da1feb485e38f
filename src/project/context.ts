import type { Rpc } from "../chain/rpc";

export interface Connection {
  readonly networkName: string;
  readonly provider: Rpc;
}

export interface TaskContext {
  connect(): Promise<Connection>;
}
