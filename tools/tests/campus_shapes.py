"""The trunks of campuses of each shape, and measurements of the picture that the view draws of them."""
import itertools
import math
import random


def ring(size):
    return [(n, n % size + 1) for n in range(1, size + 1)]


def full_mesh(size):
    return list(itertools.combinations(range(1, size + 1), 2))


def grid(size):
    width = {20: 5, 50: 10, 200: 20}[size]
    return [(n, n + 1) for n in range(1, size) if n % width] + [(n, n + width) for n in range(1, size - width + 1)]


def irregular(size):
    """Scattered sites, each wired to the nearest older one and to its three nearest. It can be drawn nearly flat."""
    chance = random.Random(size)
    sites = {n: (chance.random() * 4, chance.random() * 3) for n in range(1, size + 1)}

    def nearest(n, others):
        return sorted((other for other in others if other != n), key=lambda other: math.dist(sites[n], sites[other]))

    pairs = [(n, other) for n in sites for other in nearest(n, sites)[:3]]
    pairs += [(n, nearest(n, range(1, n))[0]) for n in sites if n > 1]
    return sorted({tuple(sorted(pair)) for pair in pairs})


def leaf_spine(size):
    spines = {20: 4, 50: 4, 200: 8}[size]
    return [(spine, leaf) for spine in range(1, spines + 1) for leaf in range(spines + 1, size + 1)]


def three_tiers(size):
    """Pods of two spines and their leaves, under two cores that are wired to each other."""
    pods = {20: 3, 50: 4, 200: 9}[size]
    spines = range(3, 3 + 2 * pods)
    leaves = range(spines.stop, size + 1)
    return [(1, 2), *itertools.product((1, 2), spines),
            *((spines[2 * (index * pods // len(leaves)) + side], leaf)
              for index, leaf in enumerate(leaves) for side in (0, 1))]


def shuffled(size, trunks):
    """The same wiring, with IDs that say nothing of it."""
    new = random.Random(1).sample(range(1, size + 1), size)
    return [tuple(sorted((new[a - 1], new[b - 1]))) for a, b in trunks]


# It reads only what the browser has drawn, and none of the page's own geometry.
MEASURE = """
const rectangles = (selector) => [...document.querySelectorAll(selector)].map((each) => each.getBoundingClientRect());
const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
const pairs = (all, test) => all.reduce((sum, a, i) => sum + all.slice(0, i).filter((b) => test(a, b)).length, 0);
const solid = rectangles('.node .box, .stub circle, #notes text, .mark rect');
const boxes = rectangles('.node .box');
const names = rectangles('.node .name');
const matrix = document.getElementById('scene').getScreenCTM();
const lines = arguments[0] ? [...document.querySelectorAll('.edge .line')].map((path) => path.getAttribute('d')
  .slice(1).split('L').map((text) => new DOMPoint(...text.split(',').map(Number)).matrixTransform(matrix))) : [];
const segments = (line) => line.slice(1).map((point, index) => [line[index], point]);
const turn = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
const cross = ([a, b], [c, d]) => turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
const ends = (line) => [line[0], line.at(-1)];
const apart = (a, b) => ends(a).every((p) => ends(b).every((q) => Math.hypot(p.x - q.x, p.y - q.y) > 1));
const holds = (box, {x, y}) => x > box.left && x < box.right && y > box.top && y < box.bottom;
const diagonals = ({left, right, top, bottom}) => [
  [{x: left, y: top}, {x: right, y: bottom}], [{x: right, y: top}, {x: left, y: bottom}]];
const intersect = (some, others) => some.some((a) => others.some((b) => cross(a, b)));
const pieces = new Map(lines.map((line) => [line, segments(line)]));
const corners = new Map(boxes.map((box) => [box, diagonals(box)]));
return {
  overlaps: pairs(solid, meet),
  outside: solid.filter((box) => !within(box, rectangles('#map')[0])).length,
  spilled: names.filter((name, index) => name.width > boxes[index].width).length,
  type: parseFloat(getComputedStyle(document.querySelector('.rbridge .name')).fontSize) * matrix.a,
  crossings: pairs(lines, (a, b) => apart(a, b) && intersect(pieces.get(a), pieces.get(b))),
  through: lines.filter((line) => boxes.some((box) => intersect(pieces.get(line), corners.get(box))
    && !ends(line).some((end) => holds(box, end)))).length,
};
"""


def measure(page, lines=True):
    """Counts what makes a map hard to read, and gives the size of its type in pixels."""
    return page.driver.execute_script(MEASURE, lines)


def picture(page):
    """The centre on the screen of each node and each port."""
    return dict(page.each(".node .box, .stub circle", """[each.parentNode.dataset.id ?? each.parentNode.dataset.ports,
        (({x, y, width, height}) => `${(x + width / 2).toFixed()} ${(y + height / 2).toFixed()}`)(
            each.getBoundingClientRect())]"""))
