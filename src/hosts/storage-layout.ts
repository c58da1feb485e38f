type OutputSelection = Record<string, Record<string, string[] | undefined> | undefined>;

/** Explanations name storage by variable. Asking solc for the layout changes no bytecode. */
export function selectStorageLayout(compiler: { settings?: unknown }): void {
  const settings = compiler.settings as { outputSelection?: OutputSelection } | undefined;
  const files = settings?.outputSelection ?? {};
  const outputs = [...new Set([...(files["*"]?.["*"] ?? []), "storageLayout"])];
  const outputSelection = { ...files, "*": { ...files["*"], "*": outputs } };
  compiler.settings = { ...settings, outputSelection };
}
