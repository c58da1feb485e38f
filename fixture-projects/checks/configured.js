// The tests put a Drop's code at this address.
module.exports = [
  {
    adopter: "0x000000000000000000000000000000000000d409",
    abi: "Drop",
    label: "noThirteen",
    triggers: [{ type: "fnCall", fn: "claim" }],
    check({ call }) {
      if (call.args.id === 13n) throw new Error("Unlucky");
    },
  },
];
