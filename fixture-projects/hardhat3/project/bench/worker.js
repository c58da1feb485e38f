import "../host.js";

await import("../../../bench/worker.js");
