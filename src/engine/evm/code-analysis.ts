import type { EVM, EVMResult } from "@ethereumjs/evm";

/** The private members of ethereumjs's interpreter that we rely on; its version is pinned. */
interface Interpreter {
  readonly _evm: EVM;
  _getValidJumpDestinations: (this: Interpreter, code: Uint8Array) => object;
}

const analyses = new WeakMap<EVM, WeakMap<Uint8Array, object>>();
let installed = false;

/**
 * ethereumjs scans a contract's whole code for jump destinations in every frame, which takes longer
 * than running most functions. It has no option against that and does not export its interpreter,
 * so we reach the class through a result and make it remember, for our own EVMs alone.
 */
export function rememberCodeAnalysis(evm: EVM, sample: EVMResult["execResult"]): void {
  analyses.set(evm, new WeakMap());
  if (installed) return;
  installed = true;
  const prototype = Object.getPrototypeOf(sample.runState?.interpreter) as Interpreter;
  const analyse = prototype._getValidJumpDestinations;
  prototype._getValidJumpDestinations = function (code) {
    const known = analyses.get(this._evm);
    const analysis = known?.get(code) ?? analyse.call(this, code);
    known?.set(code, analysis);
    return analysis;
  };
}
