// Boxes and lines. A box is its centre {x, y}, with half its width `rx` and half its height `ry`. A line is a list of points.
/* global d3 */

export const distance = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

export const overlap = (a, b, gap = 0) => Math.abs(a.x - b.x) < a.rx + b.rx + gap && Math.abs(a.y - b.y) < a.ry + b.ry + gap;

/** The smallest box around some points or boxes. */
export function around(items) {
  const [left, right] = [d3.min(items, ({x, rx = 0}) => x - rx), d3.max(items, ({x, rx = 0}) => x + rx)];
  const [top, bottom] = [d3.min(items, ({y, ry = 0}) => y - ry), d3.max(items, ({y, ry = 0}) => y + ry)];
  return {x: (left + right) / 2, y: (top + bottom) / 2, rx: (right - left) / 2, ry: (bottom - top) / 2};
}

export const inside = (box, outer) => Math.abs(box.x - outer.x) + box.rx <= outer.rx && Math.abs(box.y - outer.y) + box.ry <= outer.ry;

/** Whether the straight line from a to b comes within `gap` of a box. */
export function cuts(a, b, box, gap = 0) {
  const rx = box.rx + gap, ry = box.ry + gap;
  const dx = (b.x - a.x) / 2, dy = (b.y - a.y) / 2;
  const x = box.x - a.x - dx, y = box.y - a.y - dy;
  return Math.abs(x) < rx + Math.abs(dx) && Math.abs(y) < ry + Math.abs(dy) && Math.abs(dx * y - dy * x) < rx * Math.abs(dy) + ry * Math.abs(dx);
}

export const passes = (line, box, gap) => line.some((point, index) => index > 0 && cuts(line[index - 1], point, box, gap));

export const lengthOf = (line) => d3.sum(d3.pairs(line), ([a, b]) => distance(a, b));

/** The point that is so far along a line and so far to its right, with the line's angle there in degrees. */
export function along(line, far, aside = 0) {
  let [index, left] = [1, far];
  while (index < line.length - 1 && left > distance(line[index - 1], line[index])) left -= distance(line[index - 1], line[index++]);
  const [a, b] = [line[index - 1], line[index]];
  const [dx, dy] = [(b.x - a.x) / (distance(a, b) || 1), (b.y - a.y) / (distance(a, b) || 1)];
  return {x: a.x + dx * left - dy * aside, y: a.y + dy * left + dx * aside, angle: (Math.atan2(dy, dx) * 180) / Math.PI};
}

/** Points for a mark or a text, best first. A line of a few corners shares all but its slanting part with other lines. */
export function spotsOn(line) {
  const part = line.length > 6 ? line : d3.greatest(d3.pairs(line), ([a, b]) => distance(a, b) * (a.x === b.x ? 0.1 : 1));
  return [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82].map((share) => along(part, share * lengthOf(part)));
}

/** The line that runs so far to the right of another. */
export function beside(line, aside) {
  return line.map((point, index) => {
    const [a, b] = [line[index - 1] ?? point, line[index + 1] ?? point];
    const [before, after] = [distance(a, point) || 1, distance(point, b) || 1];
    const heading = {x: (point.x - a.x) / before + (b.x - point.x) / after, y: (point.y - a.y) / before + (b.y - point.y) / after};
    return along([point, {x: point.x + heading.x, y: point.y + heading.y}], 0, aside);
  });
}

export const pathOf = (line) => `M${line.map(({x, y}) => `${x.toFixed(1)},${y.toFixed(1)}`).join('L')}`;
