/**
 * Our estimate of what `callOutputAt`, `mulDivDown` and `mulDivUp` each cost beyond the usual price.
 * In runs that Phylax recorded on pcl 1.6.0, two of the first and one of each other cost up to 4,067
 * more together. The runs do not tell which of them carries it, so the four calls share it evenly.
 */
export const ESTIMATED_SURCHARGE = 1020;
