// The classes of expressions, statements, storage accesses and paths.
import { analysisOf } from "../../analysis/analysis";
import type { Access, Site } from "../../analysis/contexts";
import { sitesAfter, sitesBefore } from "../../analysis/control-flow";
import { isStatement, type Op, STATEMENT_KINDS } from "../../analysis/ir";
import { choice } from "../../analysis/paths";
import { type Classes, codeAt, collection, flag, object, ofKind, type Scope, text } from "./class";
import { type CodeObject, locationOfAccess, type Path } from "./objects";
import { SLICES } from "./values";

export function sitesOf(subject: Op | Access): Site[] {
  return "sites" in subject ? subject.sites : analysisOf(subject.fn.contract).sitesOf(subject);
}

function isExpression(subject: CodeObject): boolean {
  return "operands" in subject && subject.kind !== "join" && !isStatement(subject);
}

function accessesOf(op: Op): Access[] {
  return sitesOf(op).flatMap(({ accesses }) => accesses);
}

const PLACED = {
  after: collection("After"),
  before: collection("Before"),
  incomingPaths: collection("IncomingPaths"),
  outgoingPaths: collection("OutgoingPaths"),
  function: object(
    "Function",
    (subject: Op | Access) => ("op" in subject ? subject.op : subject).fn,
  ),
  ...SLICES,
};

const ACCESSES = { StorageRead: accessesOf, StorageWrite: accessesOf };

const ACCESS = {
  properties: { ...PLACED, location: text(locationOfAccess) },
  yields: { StorageVar: ({ place }: Access) => (place ? [place.variable] : []) },
};

export const CODE_CLASSES: Classes = {
  Expression: {
    has: isExpression,
    properties: { ...PLACED, results: collection("Results") },
    yields: ACCESSES,
  },
  DivideExpression: { base: "Expression", has: ofKind("divide") },
  MultiplyExpression: { base: "Expression", has: ofKind("multiply") },
  MsgSender: { base: "Expression", has: ofKind("msgSender") },
  AddressThis: { base: "Expression", has: ofKind("addressThis") },
  Keccak256: { base: "Expression", has: ofKind("keccak256") },
  AbiEncode: { base: "Expression", has: ofKind("abiEncode") },

  Statement: {
    has: ofKind(...STATEMENT_KINDS),
    properties: { ...PLACED, isImplicit: flag((op: Op) => op.isImplicit === true) },
    yields: ACCESSES,
  },
  RequireLike: {
    base: "Statement",
    has: ofKind("require"),
    properties: { condition: object("Expression", ({ operands }: Op) => operands[0]!.op!) },
  },
  Revert: { base: "Statement", has: ofKind("revert") },

  StorageRead: { has: ofKind("read"), ...ACCESS },
  StorageWrite: { has: ofKind("write"), ...ACCESS },

  After: { yields: codeAt((subject: Op | Access) => sitesAfter(sitesOf(subject))) },
  Before: { yields: codeAt((subject: Op | Access) => sitesBefore(sitesOf(subject))) },
  IncomingPaths: {
    paths: (subject: Op | Access, { paths }: Scope) =>
      choice(sitesOf(subject).map((site) => paths.incoming(site))),
  },
  OutgoingPaths: {
    paths: (subject: Op | Access, { paths }: Scope) =>
      choice(sitesOf(subject).map((site) => paths.outgoing(site))),
  },
  Path: { has: ofKind("path"), yields: codeAt(({ sites }: Path) => sites) },
};
