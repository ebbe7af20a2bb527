// Turns columns and rows into distances, so that a layout fills a screen and its names stay readable.
/* global d3 */

export const SCREEN = {x: 1040, y: 760};
const LEAST = {x: 98, y: 60};
const MOST = {x: 220, y: 150};
const MARGIN = 50;

/** The distance between columns and between rows, and the scale at which so many fit on a screen. */
export function pitchFor(columns, rows) {
  const scale = Math.min(1, SCREEN.x / (columns * LEAST.x + MARGIN), SCREEN.y / (rows * LEAST.y + MARGIN));
  return {scale, x: Math.min(MOST.x, (SCREEN.x / scale - MARGIN) / columns), y: Math.min(MOST.y, (SCREEN.y / scale - MARGIN) / rows)};
}

/** The columns and rows of at least so many cells that leave the most room. `step` divides the number of rows. */
export function latticeFor(cells, step = 1) {
  const choices = d3.range(step, cells + step, step).map((rows) => ({rows, columns: Math.ceil(cells / rows)}));
  return d3.least(choices, ({columns, rows}) => Math.max((columns * LEAST.x) / SCREEN.x, (rows * LEAST.y) / SCREEN.y));
}

/** Makes a layout of a map from each switch to its [column, row]. */
export function onLattice(cells) {
  const span = (axis) => d3.max(cells.values(), (cell) => cell[axis]) - d3.min(cells.values(), (cell) => cell[axis]) + 1;
  const pitch = pitchFor(span(0), span(1));
  return {pitch, places: new Map([...cells].map(([id, [column, row]]) => [id, {x: column * pitch.x, y: row * pitch.y}]))};
}
