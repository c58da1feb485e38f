import { expect } from "chai";
import { id } from "ethers";

import type { Codebase } from "../../../src/query/run";
import { NAMED_QUERIES } from "../../../src/query/sources/named";
import { namesFound } from "../support";

export function describeDialect(codebase: () => Codebase): void {
  const find = (text: string, seconds?: number) => namesFound(codebase(), text, seconds);

  /** Runs `rest` with `f` bound to one function. */
  const within = (name: string, declarations: string, rest: string) => {
    const [contract, fn] = name.split(".");
    return find(
      `FIND Contract k, Function f IN k, ${declarations} WHERE k.name == "${contract}", f.name == "${fn}", ${rest}`,
    );
  };

  const inBank = (text: string) => {
    const contracts = codebase().contracts.filter(({ definition }) => definition.name === "Bank");
    return namesFound({ ...codebase(), contracts }, text);
  };

  describe("the dialect", () => {
    it("describes contracts and their bases", () => {
      const columns =
        "AS c, k = c.kind, p = c.filepath, a = c.isContract, i = c.isInterface, l = c.isLibrary, x = c.isConcrete, y = c.isAbstract";
      expect(
        find(`FIND Contract c WHERE regexMatch(c.name, "Token|Root|Linked") ${columns}`),
      ).to.deep.equal([
        "Token interface contracts/Bank.sol false true false false true",
        "Linked library contracts/Constructs.sol false false true true false",
        "Root contract contracts/Constructs.sol true false false false true",
      ]);
      expect(
        find('FIND Contract c, Contract s IN c.superClasses WHERE c.name == "Constructs" AS s'),
      ).to.deep.equal(["Root", "Left", "Right"]);
    });

    it("describes functions, inherited and overridden ones too", () => {
      const columns =
        "AS s = f.signature, x = f.selector, e = f.isExternallyCallable, v = f.visibility, m = f.mutability, c = f.contract, d = f.definingContractName";
      expect(
        inBank(`FIND Function f WHERE regexMatch(f.name, "deposit|_msgSender") ${columns}`),
      ).to.deep.equal([
        "  false internal view Bank Context",
        `deposit() ${id("deposit()").slice(2, 10)} true external payable Bank Bank`,
      ]);
      expect(
        within(
          "Constructs.viaHook",
          "Function g IN f.reachable",
          "AS g, d = g.definingContractName",
        ),
      ).to.have.members([
        "viaHook Root",
        ...["Constructs", "Right", "Left", "Root"].map((name) => `hook ${name}`),
      ]);
      expect(
        within("Token.transfer", "Argument p IN f", "AS p, i = p.argIndex, g = p.function"),
      ).to.deep.equal(["to 0 transfer", "amount 1 transfer"]);
    });

    it("describes storage variables", () => {
      const columns =
        "AS v, s = v.slot, o = v.offset, g = v.getterSignature, w = v.visibility, c = v.contract, d = v.declaringContract";
      expect(
        find(
          `FIND StorageVar v WHERE v.contract.name == "Constructs", regexMatch(v.name, "started|queue|high") ${columns}`,
        ),
      ).to.deep.equal([
        "started 1 0  private Constructs Root",
        "queue 7 0 queue(uint256) public Constructs Constructs",
        "high 8 8  private Constructs Constructs",
      ]);
      expect(
        within("Bank.withdraw", "StorageRead r IN f, StorageVar v IN r", "AS v"),
      ).to.deep.equal(["total", "balances"]);
    });

    it("keeps a function's own code apart from what it reaches", () => {
      expect(within("Bank.deposit", "StorageWrite w IN f", "AS w")).to.deep.equal([]);
      expect(
        within(
          "Bank.deposit",
          "InternalCall c IN f, Expression e IN c.callee, StorageWrite w IN e",
          "AS w",
        ),
      ).to.deep.equal(["balances[*]", "total"]);
    });

    it("describes external calls and precompiles", () => {
      const columns =
        "AS k = c.kind, n = c.name, s = c.signature, x = c.selector, l = c.isLowLevelCall, e = c.isSend, a = c.isCall, b = c.isStaticcall, d = c.isDelegatecall";
      expect(within("Flows.calling", "ExternalCall c IN f", columns)).to.have.members([
        "call    false true true false false",
        `staticcall peek peek(bytes32) ${id("peek(bytes32)").slice(2, 10)} true false false true false`,
        "call transfer transfer(address,uint256) a9059cbb false false true false false",
      ]);
      expect(
        within("Flows.calling", "PrecompileCall c IN f", "AS n = c.name, a = c.address"),
      ).to.deep.equal([
        `ecrecover 0x${"1".padStart(40, "0")}`,
        `sha256 0x${"2".padStart(40, "0")}`,
      ]);
      expect(
        within(
          "Bank.sweep",
          "ExternalCall c IN f, Function g IN c.callees",
          "AS t = c.address, g, h = g.contract",
        ),
      ).to.deep.equal(["token transfer Coin"]);
      expect(
        within(
          "Bank.sweep",
          "CallArgument a IN ExternalCall c IN f, Expression e IN a.value.source",
          "AS i = a.argIndex, e",
        ),
      ).to.deep.equal(["0 owner", "1 amount - fee"]);
    });

    it("takes require, if-revert and the compiler's check of a call for RequireLike", () => {
      expect(
        within("Bank.sweep", "RequireLike r IN f", "AS c = r.condition, i = r.isImplicit"),
      ).to.deep.equal(["_msgSender() != owner false", "token.transfer(owner, amount - fee) true"]);
      expect(within("Bank.sweep", "Revert r IN f", "!r.isImplicit AS r")).to.deep.equal([
        'revert("Not the owner")',
      ]);
      expect(within("Flows.either", "Statement s IN f", "AS r = s IS RequireLike")).to.deep.equal([
        "false",
      ]);
    });

    it("gives the uses of a value", () => {
      expect(
        within(
          "Bank.setFee",
          "DivideExpression d IN f, Result r IN d.results, Use u IN r",
          "AS e = u.user, i = u.argIndex, m = u.user IS MultiplyExpression",
        ),
      ).to.deep.equal(["(percent / 100) * 1e18 0 true"]);
    });

    describe("before and after", () => {
      const around = (fn: string, from: string, direction: string) =>
        within(
          `Flows.${fn}`,
          `StorageWrite w IN f, StorageWrite x IN w.${direction}`,
          `w.location == "${from}" AS l = x.location`,
        );

      it("keep to one branch, and go round a loop", () => {
        expect(around("either", "a", "after")).to.deep.equal([]);
        expect(around("looping", "b", "after")).to.deep.equal(["a", "b"]);
        expect(around("looping", "a", "before")).to.deep.equal(["a", "b"]);
      });

      it("go into a callee and come back to that caller only", () => {
        expect(around("second", "b", "after")).to.deep.equal(["shared"]);
        expect(around("first", "a", "before")).to.deep.equal(["shared"]);
      });

      it("go on into every caller", () => {
        expect(around("touch", "shared", "after")).to.deep.equal(["a"]);
        expect(around("touch", "shared", "before")).to.deep.equal(["b"]);
      });
    });

    describe("slices", () => {
      const sources = (fn: string) =>
        within(
          `Flows.${fn}`,
          "StorageWrite w IN f, Parameter p IN w.backwardSlices",
          "p.function == f AS w, p",
        );
      const sinks = (fn: string) =>
        within(`Flows.${fn}`, "Parameter p IN f, StorageWrite w IN p.forwardSlices", "AS w, p");

      for (const [fn, title, expected] of [
        ["passing", "keep two calls of one function apart", ["a x", "b y"]],
        ["overwriting", "forget what a variable held before", ["c fresh"]],
        ["boxing", "follow one member of a struct in memory", ["c l"]],
      ] as const) {
        it(title, () => {
          expect(sources(fn)).to.deep.equal(expected);
          expect(sinks(fn)).to.deep.equal(expected);
        });
      }

      it("follow a value through storage into another function", () => {
        expect(
          within(
            "Bank.setFee",
            "Parameter p IN f, ExternalCall c IN p.forwardSlices",
            "AS n = c.name",
          ),
        ).to.deep.equal(["transfer"]);
        expect(
          within(
            "Bank.sweep",
            "CallArgument a IN ExternalCall c IN f, DivideExpression d IN a.backwardSlices",
            "AS i = a.argIndex",
          ),
        ).to.deep.equal(["1"]);
      });
    });

    describe("paths", () => {
      const OWNER_CHECK =
        'EXISTS RequireLike r IN p, Expression e IN r.backwardSlices, StorageRead s IN e WHERE { s.location == "owner" }';

      it("are rows of their own where the rows show them", () => {
        const paths = inBank(
          `FIND StorageWrite w, Path p IN w.incomingPaths WHERE w.location == "total", !${OWNER_CHECK} AS p`,
        );
        expect(paths.map((path) => path.split(",")[0])).to.deep.equal([
          "deposit",
          "withdraw",
          "grant",
        ]);
      });

      it("skip the right side of a short circuit, and end at a return or a revert", () => {
        const fromStart = (fn: string, from: string) =>
          within(fn, `${from}, Path p IN s.outgoingPaths`, "AS p, r = (EXISTS Revert x IN p)");
        expect(
          fromStart("Bank.withdraw", "ExternalCall s IN f").map((row) => row.split(" ").at(-1)),
        ).to.have.members(["true", "false"]);
        expect(
          within(
            "Constructs.viaShortCircuit",
            "Statement s IN f, Path p IN s.incomingPaths",
            "AS p, w = (EXISTS StorageWrite x IN p)",
          ).map((row) => row.split(" ").at(-1)),
        ).to.have.members(["true", "false"]);
      });

      it("give the same rows whether or not they are listed", () => {
        const writes = "(EXISTS StorageWrite x IN p WHERE { x != w })";
        const contracts = codebase().contracts.filter(({ definition }) =>
          /Bank|Constructs|Guarded/.test(definition.name),
        );
        for (const direction of ["incomingPaths", "outgoingPaths"]) {
          for (const clause of [
            `!${OWNER_CHECK}`,
            `${writes} && !(EXISTS Revert v IN p)`,
            `${writes} == (EXISTS MsgSender m IN p)`,
          ]) {
            const rows = (extra: string) =>
              namesFound(
                { ...codebase(), contracts },
                `FIND StorageWrite w, Path p IN w.${direction} WHERE ${clause}, ${extra} AS w`,
              );
            // To compare a path with itself, it must be listed.
            expect(rows("true")).to.deep.equal(rows("p == p")).and.have.length.above(0);
          }
        }
      });

      it("are not listed where reachability answers, and refused by name where there are too many", () => {
        const paths = "StorageWrite w IN f, Path p IN w.incomingPaths";
        expect(within("Flows.branching", paths, "!(EXISTS RequireLike r IN p) AS w")).to.deep.equal(
          ["c"],
        );
        expect(
          within("Flows.branching", `${paths}, InternalCall c IN p`, "AS g = c.callee"),
        ).to.deep.equal(["twice", "five"]);
        expect(within("Flows.branching", paths, "(EXISTS RequireLike r IN p)")).to.deep.equal([]);
        expect(() => within("Flows.branching", paths, "true")).to.throw(
          "query is past the limit of 10,000 paths",
        );
      });
    });

    it("matches a whole string, in linear time", () => {
      expect(find('FIND Contract c WHERE regexMatch(c.name, "[[:upper:]]an.")')).to.deep.equal([
        "Bank",
      ]);
      expect(
        find(
          `FIND Contract c WHERE regexMatch(c.name, "an") || regexMatch("${"a".repeat(200)}", "(a*)*b")`,
        ),
      ).to.deep.equal([]);
    });

    it("refuses a query that is past the limit of rows or time", () => {
      expect(() => find("FIND Expression a, Expression b, Expression c")).to.throw(
        "limit of 100,000 rows",
      );
      const endless =
        "FIND Expression a, Expression b, Expression c, Expression d, Expression e AS x = true";
      expect(() => find(endless, 0.01)).to.throw("time limit of 0.01 s");
    });
  });

  describe("the named queries", () => {
    const named = (name: string) => inBank(NAMED_QUERIES.get(name)!.pattern.text);

    it("find a write after an external call", () => {
      const call = 'msg.sender.call{value: amount}("")';
      expect(named("write-after-call")).to.deep.equal([`${call} balances[*]`, `${call} total`]);
    });

    it("find a write with no check of the sender, though another caller passes the sender on", () => {
      expect(named("unchecked-write")).to.deep.equal(["grant balances[*]", "grant total"]);
    });

    it("find a quotient that is multiplied", () => {
      expect(named("divide-before-multiply")).to.deep.equal([
        "percent / 100 (percent / 100) * 1e18",
      ]);
    });

    it("find writes to unknown locations", () => {
      expect(find(NAMED_QUERIES.get("unknown-write")!.pattern.text)).to.deep.equal([
        "viaComputedSlot ?",
        "viaDelegatecall ?",
        "viaRecursion ?",
      ]);
    });
  });
}
