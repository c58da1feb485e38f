import "../host.js";

await import("../../../enforcement/scenarios/manage-node.js");
