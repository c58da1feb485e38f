import { CredibleError } from "../../errors";

/** The error for an import from credible-std that our library cannot satisfy. */
export function missingFromLibrary(importer: string, imported: string): CredibleError {
  return new CredibleError(
    `${importer} imports ${JSON.stringify(imported)}, which the credible-std of hardhat-credible ` +
      "does not have. If the path is right, use Phylax's own library: fetch it with " +
      '"git submodule add https://github.com/phylaxsystems/credible-std lib/credible-std", and ' +
      'add the line "credible-std/=lib/credible-std/src/" to remappings.txt. It then takes the ' +
      "place of ours for every import.",
  );
}
