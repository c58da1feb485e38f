import { CredibleError } from "../../errors";
import { checkField, TEXT } from "../../registration/fields";
import { type Expectation, passComplaint, violationComplaint } from "./expectations";
import { type Outcome, outcomeOf } from "./outcome";

// The little that we use of chai, which is the same from version 4 on.
interface ChaiAssertion {
  then?: PromiseLike<unknown>["then"];
}

export interface ChaiModule {
  readonly Assertion: {
    addMethod(name: string, method: (this: ChaiAssertion, argument?: never) => unknown): void;
  };
  readonly AssertionError: new (message: string) => Error;
}

export interface ChaiUtilities {
  flag(assertion: object, key: string, ...value: [unknown?]): unknown;
}

/** Shared by the matchers of one `expect`. */
interface Chain {
  readonly outcome: Promise<Outcome>;
  done: Promise<unknown>;
  lastViolation?: Expectation;
  expectsViolation: boolean;
}

const CHAIN = "credibleChain";

/** Some of the toolbox's matchers replace `then` and forget what came before, so setting it adds to it. */
function makeAwaitable(assertion: ChaiAssertion, chain: Chain): void {
  Object.defineProperties(assertion, {
    then: {
      configurable: true,
      get: () => chain.done.then.bind(chain.done),
      set: (then: ChaiAssertion["then"]) => void (chain.done = Promise.all([chain.done, { then }])),
    },
    catch: {
      configurable: true,
      get: () => chain.done.catch.bind(chain.done),
      set: () => undefined,
    },
  });
}

const VERBS = {
  violate: { complain: violationComplaint, anyName: "an assertion" },
  pass: { complain: passComplaint, anyName: "its assertions" },
};

type Verb = keyof typeof VERBS;

function describe(verb: Verb, { name, negated, reason }: Expectation): string {
  const because =
    reason === undefined
      ? ""
      : ` with reason ${typeof reason === "string" ? JSON.stringify(reason) : String(reason)}`;
  const object = name === undefined ? VERBS[verb].anyName : JSON.stringify(name);
  return `Expected the transaction ${negated ? "NOT " : ""}to ${verb} ${object}${because}`;
}

/** For `chai.use`. */
export function credibleMatchers(
  { Assertion, AssertionError }: ChaiModule,
  utils: ChaiUtilities,
): void {
  function chainOf(assertion: ChaiAssertion): Chain {
    const known = utils.flag(assertion, CHAIN) as Chain | undefined;
    if (known) return known;
    const given = utils.flag(assertion, "object");
    // A function is called once, however many matchers follow.
    const subject =
      typeof given === "function" ? (async () => (given as () => unknown)())() : given;
    utils.flag(assertion, "object", subject);
    const done = Promise.resolve(assertion.then && { then: assertion.then });
    const chain: Chain = { outcome: outcomeOf(subject), done, expectsViolation: false };
    utils.flag(assertion, CHAIN, chain);
    return chain;
  }

  function begin(assertion: ChaiAssertion, matcher: string, name: unknown): [Chain, Expectation] {
    if (name !== undefined) checkField(`The argument of ${matcher}`, name, TEXT);
    const chain = chainOf(assertion);
    // Read now, since a `not` further along the chain changes the flag.
    const negated = utils.flag(assertion, "negate") === true;
    return [
      chain,
      {
        name: name as string | undefined,
        negated,
        violationExpected: () => chain.expectsViolation,
      },
    ];
  }

  function expectOf(
    assertion: ChaiAssertion,
    chain: Chain,
    verb: Verb,
    expectation: Expectation,
  ): ChaiAssertion {
    // Made now, so that its stack leads to the test's line.
    const { stack = "" } = new Error();
    const frames = stack.split("\n").slice(3).join("\n");
    const prefix = utils.flag(assertion, "message") as string | undefined;
    chain.done = Promise.all([chain.outcome, chain.done]).then(async ([outcome]) => {
      const complaint = VERBS[verb].complain(outcome, expectation);
      if (complaint === undefined) return;
      const message = `${prefix ? `${prefix}: ` : ""}${describe(verb, expectation)}, but ${complaint}\n\n${await outcome.explain()}`;
      const error = new AssertionError(message.trimEnd());
      error.stack = `${error.name}: ${error.message}\n${frames}`;
      throw error;
    });
    makeAwaitable(assertion, chain);
    return assertion;
  }

  Assertion.addMethod("violate", function (name?: unknown) {
    const [chain, expectation] = begin(this, "violate", name);
    chain.lastViolation = expectation;
    chain.expectsViolation ||= !expectation.negated;
    return expectOf(this, chain, "violate", expectation);
  });

  Assertion.addMethod("passAssertions", function (name?: unknown) {
    const [chain, expectation] = begin(this, "passAssertions", name);
    return expectOf(this, chain, "pass", expectation);
  });

  Assertion.addMethod("withReason", function (reason?: unknown) {
    const chain = utils.flag(this, CHAIN) as Chain | undefined;
    try {
      checkField("The reason", reason, {
        expected: "a string or a RegExp",
        accepts: (value) => typeof value === "string" || value instanceof RegExp,
      });
      if (chain?.lastViolation === undefined || chain.lastViolation.reason !== undefined)
        throw new CredibleError("Each .withReason() must follow a .violate() of its own.");
      if (utils.flag(this, "negate") === true)
        throw new CredibleError(
          "Do not combine .not with .withReason(): any other reason would pass. Expect the reason that you want.",
        );
    } catch (error) {
      // Nobody will await the matchers that came before.
      chain?.done.catch(() => undefined);
      throw error;
    }
    chain.lastViolation.reason = reason as string | RegExp;
    // Checked again, since the `violate` may have been awaited already.
    return expectOf(this, chain, "violate", chain.lastViolation);
  });
}
