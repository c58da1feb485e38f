import type { Address } from "../chain/hex";

/** The `ph` precompile and credible-std's console. */
export const PH: Address = "0x4461812e00718ff8d80929e3bf595aeaaa7b881e";
export const TRIGGER_RECORDER: Address = "0x55bb9ad8dc1ee06d47279fc2b23cd755b7f2d326";
export const SPEC_RECORDER: Address = "0x3cf4a3c0a0af502eef5907cc92584b70f01d686d";
/** The sender of every deployment and run. */
export const CALLER: Address = "0x00000000000000000000000000000000000001a4";
/** What the caller creates at nonce 0. Every assertion lives here. */
export const ASSERTION: Address = "0x63f9abbe8aa6ba1261ef3b0cbfb25a5ff8eeed10";
/** Where Hardhat's and forge-std's console.log send their calls. */
export const HARDHAT_CONSOLE: Address = "0x000000000000000000636f6e736f6c652e6c6f67";
