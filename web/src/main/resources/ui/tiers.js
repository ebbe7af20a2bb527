// Recognises a leaf-spine fabric, a fat tree or a tree, and lays it out in tiers with the leaves at the bottom.
/* global d3 */
import {pitchFor} from './lattice.js';
import {among, hops, pairCount, parts} from './wiring.js';

const MOST_TIERS = 6;
/** A longer tier is folded into several rows. */
const WIDEST_ROW = 13;
/** Past this many columns, a straight trunk would graze the switches beside its ends. */
const STRAIGHT_UP_TO = 5;
/** The space between two tiers, in rows. */
const GAP = 1.4;

/** A leaf has fewer trunks than its neighbours, except perhaps for one peer. */
function leavesOf(wiring) {
  const degree = (id) => wiring.get(id).size;
  const ids = [...wiring.keys()];
  if (ids.length > 4 && ids.every((id) => degree(id) === ids.length / 2)) return [...wiring.get(ids[0])];
  const uplinks = (id) => [...wiring.get(id)].filter((other) => degree(other) > degree(id));
  const lowest = ids.filter((id) => [...wiring.get(id)].every((other) => degree(other) >= degree(id))
    && uplinks(id).length >= Math.max(1, degree(id) - 1));
  // The top tier may have few trunks too. A core has one to every pod, and the root of a tree has none to any.
  const usual = d3.mode(lowest, degree);
  const sure = new Set(lowest.filter((id) => degree(id) === usual).flatMap((id) => [id, ...uplinks(id)]));
  const pod = parts(among(wiring, (id) => sure.has(id)));
  const pods = new Set(pod.values()).size;
  const alike = d3.rollup(lowest, (group) => group.length, (id) => uplinks(id).join());
  return lowest.filter((id) => {
    const reached = new Set(uplinks(id).filter((other) => pod.has(other)).map((other) => pod.get(other))).size;
    return sure.has(id) || (reached ? pods < 2 || reached < pods : degree(id) === 1 || alike.get(uplinks(id).join()) > 2);
  });
}

/** The switches of each tier, leaves first, or null if the campus has no tiers. */
function tiersOf(wiring, hasStations) {
  const leaves = leavesOf(wiring);
  const tier = hops(wiring, leaves);
  const tiers = d3.range((d3.max(tier.values()) ?? 0) + 1).map((level) => [...wiring.keys()].filter((id) => tier.get(id) === level));
  if (tier.size < wiring.size || tiers.length < 2 || tiers.length > MOST_TIERS || tiers[1].length > leaves.length) return null;
  const sideways = d3.sum(tiers, (row, level) => pairCount(among(wiring, (id) => tier.get(id) === level)));
  const alike = d3.groups(leaves, (id) => [...wiring.get(id)].filter((other) => tier.get(other) > 0).join());
  const twins = d3.sum(alike, ([, group]) => (group.length > 1 ? group.length : 0));
  const regular = twins >= 0.75 * leaves.length || wiring.size - leaves.length <= leaves.length / 2;
  if (!regular || leaves.length < wiring.size / 3 || sideways > pairCount(wiring) / 3) return null;
  // A fabric with more spines than leaves looks the same upside down, until the stations tell.
  return tiers.at(-1).every(hasStations) && !leaves.some(hasStations) ? tiers.reverse() : tiers;
}

/** Keeps each pod together, and a switch near those that it is wired to. Otherwise the IDs give the order. */
function ordered(wiring, [leaves, spines, ...upper]) {
  const lower = new Set([...leaves, ...spines]);
  const pod = parts(among(wiring, (id) => lower.has(id)));
  const middle = (id, row) => d3.mean(row, (other, index) => (wiring.get(id).has(other) ? index : undefined));
  const second = d3.sort(spines, (id) => pod.get(id));
  const podSpines = d3.rollup(spines, (group) => group.length, (id) => pod.get(id));
  const meshed = d3.mean(leaves, (id) => wiring.get(id).size / podSpines.get(pod.get(id))) > 0.7;
  const tiers = [d3.sort(leaves, (id) => pod.get(id), (id) => (meshed ? 0 : middle(id, second))), second];
  upper.forEach((row) => tiers.push(d3.sort(row, (id) => middle(id, tiers.at(-1)))));
  return {tiers, byColumn: !meshed || podSpines.size > 1};
}

/**
 * Besides x and y, a place has its `tier`. In a wide fabric it also has `up` and
 * `down`, the corners by which its trunks pass the other switches of its tier.
 */
export function inTiers(wiring, hasStations) {
  const found = tiersOf(wiring, hasStations);
  if (!found) return null;
  const {tiers, byColumn} = ordered(wiring, found);
  const widest = d3.max(tiers, (tier) => tier.length);
  const rowsOf = (tier, columns) => Math.ceil(tier.length / columns);
  // A column stays free for the switches that join later. A narrow fabric has one on each side, and stays in the middle.
  const spareAt = (columns) => (columns > STRAIGHT_UP_TO ? [columns] : [-1, columns]);
  const pitchAt = (columns) => pitchFor(columns + spareAt(columns).length, d3.sum(tiers, (tier) => rowsOf(tier, columns) + GAP) - GAP + 0.5);
  const limit = widest <= WIDEST_ROW ? widest : d3.greatest(d3.range(widest, 1, -1), (columns) => pitchAt(columns).scale);
  const columns = d3.max(tiers, (tier) => Math.ceil(tier.length / rowsOf(tier, limit)));
  const pitch = pitchAt(columns);
  const places = new Map();
  let top = 0;
  for (const [level, tier] of [...tiers.entries()].reverse()) {
    const rows = rowsOf(tier, columns);
    const across = Math.ceil(tier.length / rows);
    const slot = (pitch.x * columns) / across;
    const bottom = top + (rows - 1) * pitch.y;
    for (const [index, id] of tier.entries()) {
      const [column, row] = byColumn ? [Math.floor(index / rows), index % rows] : [index % across, Math.floor(index / across)];
      const [x, y] = [(column + 0.5) * slot, top + row * pitch.y];
      const corners = (side, edge) => (y === edge ? [{x, y: y + 26 * side}] : [y + 26 * side, edge + 26 * side].map((at) => ({x: x + (side * pitch.x) / 2, y: at})));
      places.set(id, {x, y, tier: level, ...(columns > STRAIGHT_UP_TO && {up: corners(-1, top), down: corners(1, bottom)})});
    }
    top = bottom + pitch.y * (columns > STRAIGHT_UP_TO ? 1 + GAP : 1.4);
  }
  return {places, pitch, spare: spareAt(columns).map((column) => ({x: (column + 0.5) * pitch.x, y: 0}))};
}
