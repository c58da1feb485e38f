// The terms in which the classes of the Solidity dialect are declared.
import type { Contract } from "../../analysis/compilation";
import type { Site } from "../../analysis/contexts";
import type { Paths, PathSet } from "../../analysis/paths";
import type { Budget } from "../limits";
import type { CodeObject } from "./objects";

export type Primitive = string | boolean | bigint;

/** What one run of a query ranges over. */
export interface Scope {
  /** Those that a declaration without `IN` draws from. */
  readonly contracts: readonly Contract[];
  /** These and the others of the project, which an external call may reach. */
  readonly allContracts: readonly Contract[];
  readonly budget: Budget;
  readonly paths: Paths;
}

export interface Property {
  /** "string", "boolean", "integer" or the name of a class. */
  readonly type: string;
  get(object: never, scope: Scope): Primitive | CodeObject;
}

/** It may give more than is asked for: what is not of the wanted class is dropped. */
export type Draw<Subject> = (subject: Subject, scope: Scope) => Iterable<CodeObject>;

export interface Class {
  readonly base?: string;
  /**
   * Whether an object of the base class is of this one. A collection has no such test and no objects:
   * the value of `f.reachable` is `f`, and only its class tells what can be drawn from it.
   */
  readonly has?: (object: never) => boolean;
  readonly properties?: Readonly<Record<string, Property>>;
  /** By the class that is drawn, which includes its subclasses. */
  readonly yields?: Readonly<Record<string, Draw<never>>>;
  /** For a collection of paths, all of them without listing any. */
  readonly paths?: (subject: never, scope: Scope) => PathSet;
}

export type Classes = Readonly<Record<string, Class>>;

export function text<Subject>(get: (subject: Subject) => string): Property {
  return { type: "string", get };
}

export function flag<Subject>(get: (subject: Subject) => boolean): Property {
  return { type: "boolean", get };
}

export function integer<Subject>(get: (subject: Subject) => number | bigint): Property {
  return { type: "integer", get: (subject: Subject) => BigInt(get(subject)) };
}

export function object<Subject>(type: string, get: (subject: Subject) => CodeObject): Property {
  return { type, get };
}

export function collection(type: string): Property {
  return { type, get: (subject: CodeObject) => subject };
}

export function ofKind(...kinds: CodeObject["kind"][]): (object: CodeObject) => boolean {
  return ({ kind }) => kinds.includes(kind);
}

/** The expressions, statements and storage accesses at some sites. */
export function codeAt<Subject>(
  sitesOf: (subject: Subject, scope: Scope) => readonly Site[],
): Record<string, Draw<Subject>> {
  const ops: Draw<Subject> = (subject, scope) => sitesOf(subject, scope).map(({ op }) => op);
  const accesses: Draw<Subject> = (subject, scope) =>
    sitesOf(subject, scope).flatMap((site) => site.accesses);
  return { Expression: ops, Statement: ops, StorageRead: accesses, StorageWrite: accesses };
}
