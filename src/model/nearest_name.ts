/** The fewest letters to add, drop, change or swap with a neighbour that turn one word into the other. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, j) => j)];
  for (let i = 0; i < from.length; i++) {
    const [above, row] = [rows[i], [i + 1]];
    for (let j = 0; j < to.length; j++) {
      const changed = above[j] + (from[i] === to[j] ? 0 : 1);
      const isSwap = i > 0 && j > 0 && from[i] === to[j - 1] && from[i - 1] === to[j];
      const swapped = isSwap ? rows[i - 1][j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, changed, swapped));
    }
    rows.push(row);
  }
  return rows[from.length][to.length];
}

/** Fewer letters than this are part of too many names. */
const SHORTEST_PART = 3;
/** A part of a name, as "thresh" or "sigma", is likelier than two slips but not than one. */
const PART_DISTANCE = 1.5;

/** How unlikely `word` is as a slip for `name`; Infinity if they share under half their letters. */
function slipDistance(word: string, name: string): number {
  const [typed, meant] = [word, name].map((text) => text.toLowerCase().replace(/[-_ ]/g, ""));
  const shorter = Math.min(typed.length, meant.length);
  const isPart = shorter >= SHORTEST_PART && (meant.includes(typed) || typed.startsWith(meant));
  const edits = typed.length > 2 * meant.length ? Infinity : editDistance(typed, meant);
  return Math.min(edits <= shorter / 2 ? edits : Infinity, isPart ? PART_DISTANCE : Infinity);
}

/** The name that `word` is most likely a slip for, if any is near. */
export function nearestName(word: string, names: readonly string[]): string | undefined {
  const [nearest] = names
    .map((name) => ({ name, distance: slipDistance(word, name) }))
    .filter(({ distance }) => distance < Infinity)
    .sort((a, b) => a.distance - b.distance);
  return nearest?.name;
}

/** The end of a message that refuses `word`: " (did you mean …?)", or nothing if no name is near. */
export function suggestion(word: unknown, names: readonly string[]): string {
  const nearest = typeof word === "string" ? nearestName(word, names) : undefined;
  return nearest === undefined ? "" : ` (did you mean ${nearest}?)`;
}
