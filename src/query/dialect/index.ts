// The Solidity dialect of PAQL: all of its classes, each with what it inherits.
import { CALL_CLASSES } from "./calls";
import type { Class, Draw, Property } from "./class";
import { CODE_CLASSES } from "./code";
import { DECLARATION_CLASSES } from "./declarations";
import type { CodeObject } from "./objects";
import { VALUE_CLASSES } from "./values";

const CLASSES: ReadonlyMap<string, Class> = new Map(
  Object.entries({ ...DECLARATION_CLASSES, ...CODE_CLASSES, ...CALL_CLASSES, ...VALUE_CLASSES }),
);

/** The classes that a variable can have. Each comes after its base. */
export const OBJECT_CLASSES = [...CLASSES.keys()].filter((name) => CLASSES.get(name)!.has);

/** The class, and then its bases. Nothing for a primitive type. */
function lineageOf(name: string | undefined): string[] {
  return name !== undefined && CLASSES.has(name)
    ? [name, ...lineageOf(CLASSES.get(name)!.base)]
    : [];
}

/** The class that a name in a query stands for. */
export function classNamed(name: string): string | undefined {
  // Vanguard renamed it, and takes both.
  if (name === "Argument") return "Parameter";
  return OBJECT_CLASSES.includes(name) ? name : undefined;
}

export function isCollection(type: string): boolean {
  return CLASSES.has(type) && !OBJECT_CLASSES.includes(type);
}

/** The class of which a class is a kind, or else itself. */
export function familyOf(type: string): string {
  return lineageOf(type).at(-1) ?? type;
}

export function propertiesOf(type: string): Map<string, Property> {
  return new Map(
    lineageOf(type).flatMap((name) => Object.entries(CLASSES.get(name)!.properties ?? {})),
  );
}

export function pathsOf(type: string): Class["paths"] {
  return CLASSES.get(type)?.paths;
}

export function drawOf(type: string, drawn: string): Draw<CodeObject> | undefined {
  const draws = lineageOf(type).flatMap((name) =>
    lineageOf(drawn).map((key) => CLASSES.get(name)!.yields?.[key]),
  );
  return draws.find((draw) => draw !== undefined) as Draw<CodeObject> | undefined;
}

/** The classes that can be drawn from a type, without their subclasses. */
export function yieldsOf(type: string): string[] {
  return pathsOf(type)
    ? ["Path"]
    : lineageOf(type).flatMap((name) => Object.keys(CLASSES.get(name)!.yields ?? {}));
}

export function testFor(name: string): (object: CodeObject) => boolean {
  const tests = lineageOf(name)
    .map((each) => CLASSES.get(each)!.has!)
    .reverse();
  return (object) => tests.every((test) => test(object as never));
}

const MOST_SPECIFIC_FIRST = OBJECT_CLASSES.map((name) => [name, testFor(name)] as const).reverse();

export function classOf(object: CodeObject): string {
  return MOST_SPECIFIC_FIRST.find(([, test]) => test(object))![0];
}
