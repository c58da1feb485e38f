// Builds the parts of an enforcer that need the EVM, and gives each what it uses.
import type { Rpc } from "../chain/rpc";
import type { ChainLock } from "./chain-lock";
import type { Events } from "./events";
import { InProcessController } from "./in-process-controller";
import { IntervalMining } from "./local/interval-mining";
import { LocalNetwork } from "./local/local-network";
import { Mempool } from "./local/mempool";
import { AutomineWithMempool } from "./local/automine-with-mempool";
import type { SettingsTracker } from "./local/settings-tracker";
import { SkipExecution } from "./local/skip-execution";
import { ModePolicy } from "./mode-policy";
import type { Network } from "./network";
import { Registrar } from "./registrar";
import type { RegistrationStore } from "./registration-store";
import { RemoteNetwork } from "./remote/remote-network";
import { type LocalRoutes, SendPipeline } from "./send-pipeline";
import type { EnforcerSetup } from "./host-setup";
import { TransactionJudge } from "./transaction-judge";
import type { VerdictHistory } from "./verdict-history";
import { VerdictRecorder } from "./verdict-recorder";

export interface Judging {
  readonly network: Network;
  readonly pipeline: SendPipeline;
  readonly controller: InProcessController;
  /** Answers the `credible_*` methods. */
  readonly serve: Rpc["request"];
}

export function buildPipeline(
  setup: EnforcerSetup,
  lock: ChainLock,
  store: RegistrationStore,
  history: VerdictHistory,
  events: Events,
  settings?: SettingsTracker,
): Judging {
  const judge = new TransactionJudge(store, setup.project);
  const mode = new ModePolicy(setup.config.mode);
  const recorder = new VerdictRecorder(store, history, events, setup);
  const network = settings
    ? new LocalNetwork(settings, setup.complete, (warning) => recorder.warn(warning))
    : new RemoteNetwork(setup.upstream, setup.complete, history);
  const registrar = new Registrar(setup, store, network, recorder, events);

  let local: LocalRoutes | undefined;
  if (network instanceof LocalNetwork) {
    const mempool = new Mempool(network, store, judge, mode, recorder);
    local = {
      network,
      mempool,
      automineWithMempool: new AutomineWithMempool(network, mempool, store, recorder),
      skipExecution: new SkipExecution(network, store, recorder),
    };
    network.intervalMining = new IntervalMining(lock, async () => {
      if (await mempool.hasMinable()) await pipeline.handle({ method: "evm_mine", params: [] });
      else await network.mineEmptyBlock();
    });
  }
  const pipeline = new SendPipeline(store, registrar, network, judge, mode, recorder, local);
  const controller = new InProcessController(
    lock,
    store,
    history,
    registrar,
    network,
    pipeline,
    judge,
    mode,
    recorder,
    setup,
  );

  let server: Promise<Rpc["request"]> | undefined;
  const serve: Rpc["request"] = async (request) => {
    server ??= import("./hardhat-node/server").then(({ createServer }) =>
      createServer(controller, history, events, mode, setup.config),
    );
    return (await server)(request);
  };
  return { network, pipeline, controller, serve };
}
