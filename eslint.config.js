const js = require("@eslint/js");
const globals = require("globals");
const typescript = require("typescript-eslint");

const noImportCycles = require("./scripts/no-import-cycles");

const FEATURES = [
  "enforcer",
  "backtest",
  "batch",
  "solidity-tests",
  "fuzz",
  "query",
  "authoring",
  "summary",
];

/** A folder imports only from the rows below its own. */
const LAYERS = [
  ["hosts"],
  ["api"],
  FEATURES,
  ["registration", "analysis"],
  ["report"],
  ["project"],
  ["engine"],
  ["chain"],
];

const HARDHAT = {
  regex: "^(hardhat3?(/|$)|@nomicfoundation/)",
  message: "Only src/hosts may import Hardhat.",
};

const layerRules = LAYERS.slice(1).flatMap((layer, index) =>
  layer.map((folder) => {
    const forbidden = LAYERS.slice(0, index + 2)
      .flat()
      .filter((other) => other !== folder);
    const upward = {
      regex: `^(\\.\\./)+(${forbidden.join("|")})/`,
      message: `src/${folder} may import only from the layers below it.`,
    };
    return {
      files: [`src/${folder}/**`],
      rules: { "no-restricted-imports": ["error", { patterns: [upward, HARDHAT] }] },
    };
  }),
);

module.exports = typescript.config(
  {
    ignores: [
      "fixture-projects/.*",
      "fixture-projects/hardhat3/.*",
      "**/dist",
      "**/artifacts",
      "**/cache",
      "**/coverage",
      "**/typechain-types",
    ],
  },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.mocha } } },
  { files: ["**/*.{ts,mts}"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.{ts,mts}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { "no-import-cycles": noImportCycles } } },
    rules: {
      "local/no-import-cycles": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Interfaces of ethereumjs and Hardhat ask for promises where we have the answer at hand.
      "@typescript-eslint/require-await": "off",
    },
  },
  {
    files: ["{test,bench,fixture-projects}/**/*.{ts,mts}"],
    rules: {
      "@typescript-eslint/no-explicit-any": "off",
      "@typescript-eslint/no-require-imports": "off",
    },
  },
  layerRules,
);
