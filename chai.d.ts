// For TypeScript's "node" moduleResolution, which does not read the "exports" of package.json.
export * from "./dist/chai";
