const colors = require("picocolors");

/** A mocha reporter that prints each test's title as a heading, before what the test prints. */
module.exports = function Narrator(runner) {
  runner.on("test", ({ title }) => console.log(`\n${colors.bold(colors.cyan(title))}\n`));
  runner.on("fail", (_test, error) => console.error(error));
  runner.on("end", () => console.log());
};
