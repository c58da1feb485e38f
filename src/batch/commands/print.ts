import colors from "picocolors";

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of new Set(warnings)) console.error(`${colors.yellow("Warning:")} ${warning}`);
}

export function stepLine(number: number, description: string): string {
  return `${String(number).padStart(3)}. ${description}`;
}
