// Lays the switches out by the shape of their wiring. The same wiring always gives the same picture.
/* global d3 */
import {around} from './geometry.js';
import {SCREEN, latticeFor, onLattice, pitchFor} from './lattice.js';
import {asMesh} from './mesh.js';
import {inTiers} from './tiers.js';
import {among, hops, pairCount} from './wiring.js';

const ELLIPSE_UP_TO = 56;
const ROW_UP_TO = 5;
/** Below this scale, a name cannot be read. */
const LEAST_SCALE = 0.55;

function onEllipse(ids) {
  const few = ids.length <= 24;
  // Boxes are wide, so they need more room at the top and the bottom than at the sides.
  const least = few ? {x: 116, y: 80} : {x: 96, y: 46};
  const gap = (a, b) => (few ? Math.hypot : Math.max)(Math.abs(a.x - b.x) / least.x, Math.abs(a.y - b.y) / least.y);
  const samples = d3.range(2881).map((step) => (step * Math.PI) / 1440).map((angle) => ({x: 470 * Math.sin(angle), y: -340 * Math.cos(angle)}));
  const far = d3.cumsum(samples, (point, index) => (index ? gap(samples[index - 1], point) : 0));
  const each = far.at(-1) / ids.length;
  const size = few ? Math.min(0.92, 2.2 / each) : Math.max(1, 1 / each);
  const place = (index) => samples[d3.bisectCenter(far, index * each)];
  return {
    pitch: {x: least.x * each * size, y: few ? 100 : least.y},
    places: new Map(ids.map((id, index) => [id, {x: place(index).x * size, y: place(index).y * size}])),
  };
}

/** A long ring winds to and fro across the screen, and returns up its left side. */
function wound(ids) {
  const {columns, rows} = latticeFor(ids.length, 2);
  const winding = d3.range(rows).flatMap((row) => d3.range(1, columns).map((step) => [row % 2 ? columns - step : step, row]));
  const cells = [[0, 0], ...winding, ...d3.range(rows - 1, 0, -1).map((row) => [0, row])];
  const straight = cells.filter(([column]) => column > 1 && column < columns - 1);
  const spare = cells.length - ids.length;
  const unused = new Set(d3.range(spare).map((index) => straight[Math.floor(((index + 0.5) * straight.length) / spare)]));
  return onLattice(new Map(d3.zip(ids, cells.filter((cell) => !unused.has(cell)))));
}

function inTable(ids, columns = latticeFor(ids.length).columns) {
  return onLattice(new Map(ids.map((id, index) => [id, [index % columns, Math.floor(index / columns)]])));
}

/** A ring, or a chain, which is a ring with a gap. */
function asRing(wiring) {
  if ([...wiring.values()].some((next) => next.size > 2)) return null;
  const end = [...wiring.keys()].find((id) => wiring.get(id).size < 2);
  const order = new Set([end ?? wiring.keys().next().value]);
  for (const id of order) order.add([...wiring.get(id)].find((other) => !order.has(other)) ?? id);
  if (end && order.size <= ROW_UP_TO) return inTable([...order], ROW_UP_TO);
  return order.size <= ELLIPSE_UP_TO ? onEllipse([...order]) : wound([...order]);
}

/** Where most switches are neighbours, or none are, no order has fewer crossings than that of the IDs. */
function asFullMesh(wiring) {
  const [ids, pairs] = [[...wiring.keys()], pairCount(wiring)];
  const full = pairs >= Math.min(12 * ids.length, 0.35 * ids.length * (ids.length - 1));
  if (pairs > 0 && !full) return null;
  return pairs > 0 && ids.length <= ELLIPSE_UP_TO ? onEllipse(ids) : inTable(ids);
}

/** In a grid, the hops from two corners of one side give each switch its column and its row. */
function asGrid(wiring) {
  const corners = [...wiring.keys()].filter((id) => wiring.get(id).size <= 2);
  if (corners.length > 12 || pairCount(wiring) <= wiring.size) return null;
  const far = new Map(corners.map((id) => [id, hops(wiring, [id])]));
  for (const [left, right] of d3.cross(corners, corners)) {
    const width = far.get(left).get(right);
    const cell = (a, b) => [(a - b + width) / 2, (a + b - width) / 2];
    const cells = new Map([...wiring.keys()].map((id) => [id, cell(far.get(left).get(id), far.get(right).get(id))]));
    const adjoins = (a, b) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]) === 1;
    const fits = new Set([...cells.values()].map(String)).size === cells.size
      && [...wiring].every(([id, next]) => cells.get(id).every(Number.isInteger) && [...next].every((other) => adjoins(cells.get(id), cells.get(other))));
    if (!fits) continue;
    const [columns, rows] = [width + 1, d3.max(cells.values(), ([, row]) => row) + 1];
    const [level, upright] = [pitchFor(columns, rows).scale, pitchFor(rows, columns).scale];
    if (Math.max(level, upright) < LEAST_SCALE) return null;
    if (upright > level || (upright === level && rows > columns)) cells.forEach((each) => each.reverse());
    return onLattice(cells);
  }
  return null;
}

function byShape(wiring, hasStations) {
  const connected = wiring.size > 0 && hops(wiring, [wiring.keys().next().value]).size === wiring.size;
  return connected ? asRing(wiring) ?? asGrid(wiring) ?? inTiers(wiring, hasStations) : null;
}

/**
 * Gives `places`, a map from switch to {x, y}, the `pitch` between neighbours, and the `frame` that a screen should show.
 * A few switches that hang off a regular shape get no place, and the caller finds room for them.
 */
export function layOut(wiring, hasStations) {
  const core = (least) => {
    const rest = among(wiring, (id) => wiring.get(id).size >= least);
    return wiring.size - rest.size <= Math.max(1, wiring.size / 10) ? byShape(rest, hasStations) : null;
  };
  const {places, pitch, spare = []} = core(0) ?? core(1) ?? core(2) ?? asFullMesh(wiring) ?? asMesh(wiring);
  const {x, y, rx, ry} = around([...places.values(), ...spare]);
  const margin = {x: Math.min(100, 0.62 * pitch.x), y: Math.min(100, 0.8 * pitch.y)};
  const size = Math.max(0.33, (rx + margin.x) / SCREEN.x, (ry + margin.y) / SCREEN.y);
  return {places, pitch: {x: pitch.x, y: pitch.y}, frame: {x, y, rx: size * SCREEN.x, ry: size * SCREEN.y}};
}
