// Lays out a campus of no regular shape. Stress majorisation finds its outline, and annealing on a lattice of
// staggered rows then removes crossings, and takes trunks away from the switches that they do not join.
/* global d3 */
import {cuts} from './geometry.js';
import {latticeFor, onLattice, pitchFor} from './lattice.js';
import {hops} from './wiring.js';

/** Costs, where a trunk between two neighbouring cells costs about a quarter. */
const CROSSING = 5;
const THROUGH_SWITCH = 10;
/** The work is counted and not timed, so that every machine finds the same picture. */
const TESTS = 1.5e8;

/** Points whose distances are nearly the switches' numbers of hops, with the long axis level. */
function outline(wiring, random) {
  const ids = [...wiring.keys()];
  const reached = ids.map((id) => hops(wiring, [id]));
  const apart = d3.max(reached, (far) => d3.max(far.values())) + 1;
  const far = reached.map((from) => ids.map((id) => from.get(id) ?? apart));
  const all = d3.range(ids.length);
  const farthest = (from, choices) => d3.greatest(choices, (index) => far[from][index]);
  const west = farthest(0, all);
  const east = farthest(west, all);
  const middle = all.filter((index) => Math.abs(far[west][index] - far[east][index]) <= 1);
  const north = farthest(middle[0] ?? 0, middle) ?? west;
  const south = farthest(north, middle) ?? east;
  const points = all.map((i) => ({x: (far[west][i] - far[east][i]) / 2 + random(), y: (far[north][i] - far[south][i]) / 2 + random()}));
  for (let round = 0; round < 60; round++) {
    points.forEach((point, i) => {
      let [x, y, weights] = [0, 0, 0];
      for (let j = 0; j < points.length; j++) {
        if (j === i) continue;
        const dx = point.x - points[j].x, dy = point.y - points[j].y, weight = 1 / (far[i][j] * far[i][j]);
        const stretch = far[i][j] / (Math.sqrt(dx * dx + dy * dy) || 1);
        x += weight * (points[j].x + dx * stretch);
        y += weight * (points[j].y + dy * stretch);
        weights += weight;
      }
      Object.assign(point, {x: x / weights, y: y / weights});
    });
  }
  const [cx, cy] = [d3.mean(points, ({x}) => x), d3.mean(points, ({y}) => y)];
  const moment = (product) => d3.sum(points, ({x, y}) => product(x - cx, y - cy));
  const [skew, excess] = [2 * moment((x, y) => x * y), moment((x, y) => x * x - y * y)];
  const axis = {x: excess + Math.sqrt(excess * excess + skew * skew) || 1, y: skew};
  return points.map(({x, y}, index) => ({index, x: x * axis.x + y * axis.y, y: y * axis.x - x * axis.y}));
}

/** Halves the cells and the points alike until each point has a cell, which keeps neighbours together. */
function share(points, cells, cellOf) {
  if (points.length <= 1) {
    points.forEach(({index}) => { cellOf[index] = cells[cells.length >> 1]; });
    return cellOf;
  }
  const span = (axis) => d3.max(cells, (cell) => cell[axis]) - d3.min(cells, (cell) => cell[axis]);
  const axis = span('x') > span('y') ? 'x' : 'y';
  const [sortedPoints, sortedCells] = [points, cells].map((items) => d3.sort(items, (item) => item[axis]));
  const half = points.length >> 1;
  const room = Math.round((cells.length * half) / points.length);
  share(sortedPoints.slice(0, half), sortedCells.slice(0, room), cellOf);
  return share(sortedPoints.slice(half), sortedCells.slice(room), cellOf);
}

const side = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

class Annealing {
  constructor(wiring, lattice, random) {
    const ids = [...wiring.keys()];
    const pitch = pitchFor(lattice.columns + 0.5, lattice.rows);
    Object.assign(this, lattice, {random, unit: pitch.x * pitch.y});
    this.cells = d3.cross(d3.range(this.rows), d3.range(this.columns), (row, column) => ({
      row, column, x: (column + (row % 2) / 2) * pitch.x, y: row * pitch.y, rx: 0.42 * pitch.x, ry: 18, holder: -1,
    }));
    this.next = ids.map((id) => [...wiring.get(id)].map((other) => ids.indexOf(other)));
    this.pairs = this.next.flatMap((others, from) => others.filter((to) => to > from).map((to) => ({from, to})));
    this.cellOf = share(outline(wiring, random), this.cells, []);
    this.cellOf.forEach((cell, index) => { cell.holder = index; });
  }

  length(node) {
    if (node < 0) return 0;
    const here = this.cellOf[node];
    let sum = 0;
    for (const other of this.next[node]) sum += (here.x - this.cellOf[other].x) ** 2 + (here.y - this.cellOf[other].y) ** 2;
    return (0.25 * sum) / this.unit;
  }

  /** What the crossings of a switch's trunks cost, with the trunks that pass through it and the switches that its own pass through. */
  tangle(node) {
    if (node < 0) return 0;
    const {cellOf, pairs} = this;
    const a = cellOf[node];
    let sum = 0, left = a.x - a.rx, right = a.x + a.rx, top = a.row, bottom = a.row;
    for (const other of this.next[node]) {
      left = Math.min(left, cellOf[other].x);
      right = Math.max(right, cellOf[other].x);
      top = Math.min(top, cellOf[other].row);
      bottom = Math.max(bottom, cellOf[other].row);
    }
    for (const {from, to} of pairs) {
      const c = cellOf[from], d = cellOf[to];
      if ((c.row < top && d.row < top) || (c.row > bottom && d.row > bottom) || (c.x < left && d.x < left) || (c.x > right && d.x > right)) continue;
      if (from === node || to === node) continue;
      const here = side(c, d, a);
      if (Math.abs(here) < a.rx * Math.abs(d.y - c.y) + a.ry * Math.abs(d.x - c.x) && cuts(c, d, a)) sum += THROUGH_SWITCH;
      for (const other of this.next[node]) {
        const b = cellOf[other];
        if (here * side(c, d, b) < 0 && other !== from && other !== to && side(a, b, c) * side(a, b, d) < 0) sum += CROSSING;
      }
    }
    for (let index = top * this.columns; index < (bottom + 1) * this.columns; index++) {
      const cell = this.cells[index];
      if (cell.holder < 0 || cell === a || cell.x + cell.rx < left || cell.x - cell.rx > right) continue;
      for (const other of this.next[node]) {
        if (other !== cell.holder && cuts(a, cellOf[other], cell)) sum += THROUGH_SWITCH;
      }
    }
    return sum;
  }

  swap(a, b) {
    [a.holder, b.holder] = [b.holder, a.holder];
    if (a.holder >= 0) this.cellOf[a.holder] = a;
    if (b.holder >= 0) this.cellOf[b.holder] = b;
  }

  /** Tries so many moves, and keeps each that costs less than a threshold, which falls to nothing. */
  run(moves, threshold, untangle) {
    const pick = (count) => Math.floor(this.random() * count);
    /** The tangle of each switch, until a move is kept. */
    const known = [];
    for (let move = 0; move < moves; move++) {
      const node = pick(this.cellOf.length);
      const from = this.cellOf[node];
      const near = this.cellOf[this.next[node][pick(this.next[node].length + 1)] ?? node];
      const column = near.column + pick(3) - 1, row = near.row + pick(5) - 2;
      const to = column >= 0 && column < this.columns && this.cells[row * this.columns + column];
      if (!to || to === from) continue;
      const other = to.holder;
      let allowed = threshold * (1 - move / moves) * this.random() + this.length(node) + this.length(other);
      this.swap(from, to);
      allowed -= this.length(node) + this.length(other);
      if (untangle && allowed > -2 * THROUGH_SWITCH) {
        this.swap(from, to);
        allowed += (known[node] ??= this.tangle(node)) + (other < 0 ? 0 : known[other] ??= this.tangle(other));
        this.swap(from, to);
        if (allowed >= 0) allowed -= this.tangle(node);
        if (allowed >= 0) allowed -= this.tangle(other);
      }
      if (allowed < 0) this.swap(from, to);
      else known.length = 0;
    }
    return this;
  }

  cost() {
    return d3.sum(this.cellOf, (cell, node) => this.length(node) + this.tangle(node));
  }
}

export function asMesh(wiring) {
  const count = wiring.size;
  const lattice = latticeFor(Math.ceil(1.1 * count + Math.min(1.2 * count, 30)));
  const random = d3.randomLcg(0.5);
  const attempts = d3.range(Math.max(1, Math.min(4, Math.floor(100 / count))));
  const best = d3.least(attempts.map(() => {
    const annealing = new Annealing(wiring, lattice, random).run(1000 * count, 8, false);
    const testsPerMove = 1 + (annealing.pairs.length ** 2 * 2) / count;
    return annealing.run(Math.min(500 * count, TESTS / testsPerMove / attempts.length), 14, true);
  }), (each) => each.cost());
  return onLattice(new Map([...wiring.keys()].map((id, index) => {
    const {column, row} = best.cellOf[index];
    return [id, [column + (row % 2) / 2, row]];
  })));
}
