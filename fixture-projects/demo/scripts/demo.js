// The story is a test, since the summary at its end is what `hardhat test` prints.
require("hardhat")
  .run("test", { noCompile: true })
  .catch((error) => {
    console.error(error);
    process.exitCode = 1;
  });
