const { puzzles } = require("./puzzles");

// `confirm` reverts unless the hint has read the sequence's own state through the provider.
module.exports = puzzles((contract) => ({
  tick: {},
  confirm: {
    async args({ sender: { provider } }) {
      const { timestamp } = await provider.getBlock("latest");
      return [contract.count(), provider.getBalance(contract), timestamp, 0];
    },
  },
}));
