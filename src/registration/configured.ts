import type { EveryOptions, RegisterOptions } from "../project/options";
import type { ReportContext } from "../report/report-context";

/** An assertion that the Hardhat config puts in force. */
export interface Configured {
  /** Where it was written, to begin an error with. */
  readonly place: string;
  readonly options: RegisterOptions | EveryOptions;
}

export async function configuredAssertions({ config }: ReportContext): Promise<Configured[]> {
  return config.assertions.map((options, at) => ({
    place: `credible.assertions[${at}] in the Hardhat config`,
    options,
  }));
}
