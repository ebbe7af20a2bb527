// Finds the line of each edge: apart from its parallels, and clear of the nodes that it does not join.
/* global d3 */
import {along, around, beside, distance, overlap, passes} from './geometry.js';

const BEND = 20;
const MOST_BENDS = 12;

/** 0, 1, -1, 2, -2 and so on. */
const alternate = (index) => (index % 2 ? 1 : -1) * Math.ceil(index / 2);

/** The pairs of a bend and a twist, gentlest first, for a line that no plain arc takes clear. */
const DETOURS = d3.sort(d3.cross(d3.range(-96, 97, 12), d3.range(-120, 121, 30)), ([bend, twist]) => Math.abs(bend) + Math.abs(twist));
/** The search for a detour is slow, so only this many lines get one. */
const MOST_DETOURS = 30;

/** A twist bends the second half more than the first. */
function arc(a, b, bend, twist = 0) {
  if (distance(a, b) < 1) return [a, {x: a.x - 16 - bend, y: a.y - 40}, {x: a.x + 16 + bend, y: a.y - 40}, b];
  if (!bend && !twist) return [a, b];
  return d3.range(17).map((step) => step / 16).map((t) => along([a, b], distance(a, b) * t, 4 * t * (1 - t) * (bend + twist * (2 * t - 1))));
}

function betweenTiers(a, b, parallel) {
  const corners = a.tier < b.tier ? [...a.up, ...[...b.down].reverse()] : [...a.down, ...[...b.up].reverse()];
  return [a, ...beside(corners, 5 * alternate(parallel)), b];
}

/** Maps the ID of each edge whose ends are placed to its line. Those that are `careful` avoid the boxes of the `obstacles`. */
export function routes(edges, places, obstacles, careful) {
  const lines = new Map();
  let detours = 0;
  for (const parallels of d3.group(edges, (edge) => `${edge.from} ${edge.to}`).values()) {
    const [a, b] = [places.get(parallels[0].from), places.get(parallels[0].to)];
    if (!a || !b) continue;
    if (a.up && b.up && Math.abs(a.tier - b.tier) === 1) {
      parallels.forEach((edge, index) => lines.set(edge.id, betweenTiers(a, b, index)));
      continue;
    }
    const span = parallels.some(careful) && around([a, b]);
    const near = (span ? obstacles : []).filter((box) => overlap(box, span, (BEND * MOST_BENDS) / 2) && distance(box, a) >= 1 && distance(box, b) >= 1);
    const hits = (line) => near.filter((box) => passes(line, box, 3)).length;
    const unused = d3.range(MOST_BENDS + parallels.length).map((index) => BEND * alternate(index));
    for (const edge of parallels) {
      const bend = hits(arc(a, b, unused[0])) ? d3.least(unused, (each) => hits(arc(a, b, each))) : unused[0];
      unused.splice(unused.indexOf(bend), 1);
      const isBlocked = parallels.length === 1 && hits(arc(a, b, bend)) > 0 && detours++ < MOST_DETOURS;
      const isClear = (line) => !near.some((box) => passes(line, box, 2));
      const detour = isBlocked && DETOURS.find((each) => isClear(arc(a, b, ...each)));
      lines.set(edge.id, arc(a, b, ...(detour || [bend])));
    }
  }
  return lines;
}
