// Writes a maze as a contract: four moves on a grid, and in its cells bugs behind nested comparisons
// of a move's eight arguments. Each bug is built round arguments that reach it, so all can be found.
import { Random } from "../../src/fuzz/random";

const SIDE = 7;
const WALL_CHANCE = 0.25;
const DEEPEST = 12;
const NAMES = Array.from({ length: 8 }, (_, at) => `p${at}`);
const MOVES = {
  north: "y += 1",
  south: "require(y > 0); y -= 1",
  east: "x += 1",
  west: "require(x > 0); x -= 1",
};

/** The cells that can be walked to from the corner, as `x * SIDE + y`. */
function openCells(random: Random): number[] {
  const isWall = Array.from({ length: SIDE * SIDE }, () => random.chance(WALL_CHANCE));
  const open = new Set([0]);
  for (const cell of open) {
    const y = cell % SIDE;
    for (const next of [
      cell - SIDE,
      cell + SIDE,
      y > 0 ? cell - 1 : -1,
      y < SIDE - 1 ? cell + 1 : -1,
    ])
      if (isWall[next] === false) open.add(next);
  }
  return open.size > (SIDE * SIDE) / 2 ? [...open].sort((a, b) => a - b) : openCells(random);
}

/** A comparison that holds for `values`. */
function comparison(random: Random, values: number[]): string {
  const left = random.int(0, 7);
  const [i, j] = [0, 0].map(() => (left + random.int(1, 7)) % 8);
  const constant = random.int(1, 64);
  const [text, value] = random.pick<[string, number]>([
    ["", constant],
    ["", constant],
    [NAMES[i], values[i]],
    [`${NAMES[i]} + ${NAMES[j]}`, values[i] + values[j]],
    [`${NAMES[i]} * ${constant}`, values[i] * constant],
    [`${NAMES[i]} * ${NAMES[j]}`, values[i] * values[j]],
  ]);
  const gap = values[left] - value;
  if (gap === 0 || random.chance(0.2)) {
    const right = text === "" ? values[left] : `${text} ${gap < 0 ? "-" : "+"} ${Math.abs(gap)}`;
    return `${NAMES[left]} == ${right}`;
  }
  const operator = random.pick(
    gap < 0 ? ["<", "<=", "<", "<=", "!="] : [">", ">=", ">", ">=", "!="],
  );
  return `${NAMES[left]} ${operator} ${text || constant}`;
}

export function generateMaze(name: string, seed: number): { source: string; bugs: number } {
  const random = new Random(seed);
  const cells = openCells(random).map((cell, at) => {
    const values = NAMES.map(() => random.int(0, 64));
    const ifs = Array.from({ length: random.int(1, DEEPEST) }, () => comparison(random, values));
    const nested = ifs.reduceRight(
      (body, test) => `if (${test}) { ${body} }`,
      `report(${at + 1});`,
    );
    return `if (cell == ${cell}) { ${nested} return; }`;
  });
  const parameters = NAMES.map((each) => `uint64 ${each}`).join(", ");
  const moves = Object.entries(MOVES).map(
    ([move, code]) => `function ${move}(${parameters}) external { ${code}; enter(${NAMES}); }`,
  );
  const source = `
contract ${name} {
    uint256 public found;
    uint64 private x;
    uint64 private y;

    ${moves.join("\n    ")}

    function report(uint256 bug) internal virtual { found = bug; }

    function enter(${parameters}) private {
        require(x < ${SIDE} && y < ${SIDE});
        unchecked {
            uint256 cell = x * ${SIDE} + y;
            ${cells.join("\n            ")}
        }
        revert("A wall");
    }
}
`;
  return { source, bugs: cells.length };
}
