// The campus as switches and trunks alone. A wiring maps each switch to the set of its neighbours, all in the order of their IDs.
/* global d3 */

export const inOrder = (a, b) => a.length - b.length || d3.ascending(a, b);

/** A trunk that is down still counts, so that a failure does not change the picture. */
export function wiringOf({nodes, trunks}) {
  const lists = new Map([...nodes.values()].filter((node) => node.device).map((node) => node.id).sort(inOrder).map((id) => [id, []]));
  for (const [a, b] of trunks.filter(([one, other]) => one !== other && lists.has(one) && lists.has(other))) {
    lists.get(a).push(b);
    lists.get(b).push(a);
  }
  return new Map([...lists].map(([id, list]) => [id, new Set(list.sort(inOrder))]));
}

/** The wiring among those switches that pass a test. */
export function among(wiring, wanted) {
  return new Map([...wiring].filter(([id]) => wanted(id)).map(([id, next]) => [id, new Set([...next].filter(wanted))]));
}

/** The number of pairs of neighbours. */
export const pairCount = (wiring) => d3.sum(wiring.values(), (next) => next.size) / 2;

/** The number of hops to each switch that the sources reach, nearest first. */
export function hops(wiring, sources) {
  const far = new Map(sources.map((id) => [id, 0]));
  for (const [id, steps] of far) {
    wiring.get(id).forEach((other) => far.has(other) || far.set(other, steps + 1));
  }
  return far;
}

/** Numbers the connected parts, and maps each switch to its part. */
export function parts(wiring) {
  const part = new Map();
  let count = 0;
  for (const id of wiring.keys()) {
    if (part.has(id)) continue;
    hops(wiring, [id]).forEach((steps, other) => part.set(other, count));
    count++;
  }
  return part;
}
