// Places the nodes. The same graph always gives the same picture, so that operators can learn it.
/* global d3 */

const WIDEST_ROW = 16;
const SMALL = 24;
const ASPECT = 1.45;
const AREA_PER_NODE = 80 * 80;

function neighbours(ids, edges) {
  const next = new Map(ids.map((id) => [id, new Set()]));
  for (const {from, to} of edges.filter((edge) => next.has(edge.from) && next.has(edge.to))) {
    next.get(from).add(to);
    next.get(to).add(from);
  }
  return next;
}

function hops(next, sources) {
  const distance = new Map(sources.map((id) => [id, 0]));
  for (const [id, steps] of distance) {
    next.get(id).forEach((other) => distance.has(other) || distance.set(other, steps + 1));
  }
  return distance;
}

/** The switches by tier, leaves first, if the campus is a leaf-spine fabric or a fat tree. */
function tiers(graph) {
  const switches = [...graph.nodes.values()].filter((node) => node.device).map((node) => node.id);
  const next = neighbours(switches, graph.edges);
  const lanEdges = graph.edges.filter((edge) => edge.ports.length === 1);
  const leaves = new Set([...graph.stubs.map((stub) => stub.at), ...lanEdges.map((edge) => edge.from)]);
  // A switch with the same neighbours as a leaf is a leaf too, though nothing is plugged into it.
  const wiring = (id) => [...next.get(id)].sort().join();
  const leafWirings = new Set([...leaves].map(wiring));
  const tier = hops(next, switches.filter((id) => leafWirings.has(wiring(id))));
  const layered = switches.every((id) => next.get(id).size > 1 && [...next.get(id)].every((other) => tier.get(other) !== tier.get(id)));
  const rows = d3.groups(switches, (id) => tier.get(id)).sort(([a], [b]) => a - b).map(([, row]) => row);
  const isRing = switches.length > 4 && switches.every((id) => next.get(id).size === 2);
  return layered && !isRing && rows.length > 1 && rows.length <= 3 ? rows : null;
}

function inRows(graph, rows) {
  const places = new Map();
  const columns = Math.min(WIDEST_ROW, d3.max(rows, (row) => row.length));
  const pitch = columns > 8 ? 76 : 130;
  let y = 0;
  for (const row of [...rows].reverse()) {
    const step = row.length < columns ? (pitch * columns) / (row.length + 0.5) : pitch;
    row.forEach((id, index) => {
      const x = ((index % columns) - (Math.min(row.length, columns) - 1) / 2) * step;
      places.set(id, {x, y: y + 68 * Math.floor(index / columns)});
    });
    y += 68 * Math.floor((row.length - 1) / columns) + 190;
  }
  // LANs and bonds hang under their switches, and foreign RBridges under their LAN.
  const next = neighbours([...graph.nodes.keys()], graph.edges);
  for (const kind of ['lan', 'bond', 'foreign']) {
    for (const node of [...graph.nodes.values()].filter((each) => each.kind === kind)) {
      const above = [...next.get(node.id)].map((id) => places.get(id)).filter(Boolean);
      const drop = rows[0].length > columns ? 34 : 110;
      const place = {x: d3.mean(above, (each) => each.x) ?? 0, y: (d3.max(above, (each) => each.y) ?? y) + drop};
      // A bond's name may be long.
      const room = kind === 'bond' ? 90 : 30;
      while ([...places.values()].some((other) => Math.abs(other.x - place.x) < room && Math.abs(other.y - place.y) < 30)) place.x += 70;
      places.set(node.id, place);
    }
  }
  return places;
}

/** A force layout alone leaves a large graph folded, so nodes start at their distances along two long axes. */
function unfolded(ids, next, spacing) {
  const farthest = (distance) => d3.greatest(distance.keys(), (id) => distance.get(id));
  const start = d3.greatest(ids, (id) => next.get(id).size);
  const west = hops(next, [farthest(hops(next, [start]))]);
  const east = hops(next, [farthest(west)]);
  const along = (id) => west.get(id) - east.get(id);
  const middle = [...west.keys()].filter((id) => Math.abs(along(id)) <= 1);
  const far = (from) => d3.greatest(middle, (id) => from.get(id));
  const north = hops(next, [far(hops(next, [middle[0]]))]);
  const south = hops(next, [far(north)]);
  const jitter = d3.randomUniform.source(d3.randomLcg(0.5))(-0.2, 0.2);
  return ids.map((id) => (west.has(id)
    ? {id, x: (along(id) / 2 + jitter()) * spacing, y: ((north.get(id) - south.get(id)) / 2 + jitter()) * spacing}
    : {id}));
}

/** Turns the picture so that its long axis is level, as screens are wide. */
function level(nodes) {
  const [cx, cy] = [d3.mean(nodes, (node) => node.x), d3.mean(nodes, (node) => node.y)];
  const moment = (product) => d3.sum(nodes, (node) => product(node.x - cx, node.y - cy));
  const angle = Math.atan2(2 * moment((x, y) => x * y), moment((x, y) => x * x - y * y)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return nodes.map(({id, x, y}) => ({id, x: x * cos + y * sin, y: y * cos - x * sin}));
}

/** Packs a large picture into the shape of a screen, so that its names can be read without zooming. */
function pack(nodes) {
  const height = Math.sqrt((nodes.length * AREA_PER_NODE) / ASPECT);
  const size = {x: height * ASPECT, y: height};
  const simulation = d3.forceSimulation(nodes).stop().force('collide', d3.forceCollide(32).iterations(2));
  for (const [axis, force] of [['x', d3.forceX], ['y', d3.forceY]]) {
    // Placing nodes by rank evens out the crowded and the empty parts.
    const ranks = d3.rank(nodes, (node) => node[axis]);
    nodes.forEach((node, index) => { node[axis] = (ranks[index] / nodes.length) * size[axis]; });
    simulation.force(axis, force((node) => node[axis]).strength(0.15));
  }
  simulation.tick(150);
  return nodes;
}

function byForce(graph) {
  const ids = [...graph.nodes.keys()];
  const small = ids.length <= SMALL;
  const spacing = small ? 170 : 60;
  const nodes = unfolded(ids, neighbours(ids, graph.edges), spacing);
  const links = graph.edges.filter((edge) => edge.from !== edge.to).map((edge) => ({source: edge.from, target: edge.to}));
  d3.forceSimulation(nodes).stop()
    .force('link', d3.forceLink(links).id((node) => node.id).distance(spacing).iterations(3))
    .force('charge', d3.forceManyBody().strength(small ? -1100 : -70))
    .force('collide', d3.forceCollide(small ? 60 : 36))
    .force('x', d3.forceX().strength(small ? 0.03 : 0.004))
    .force('y', d3.forceY().strength(small ? 0.03 : 0.004))
    .tick(300);
  return new Map((small ? level(nodes) : pack(level(nodes))).map(({id, x, y}) => [id, {x, y}]));
}

/** Maps each node's ID to {x, y}. */
export function place(graph) {
  if (!graph.nodes.size) return new Map();
  const rows = tiers(graph);
  return rows ? inRows(graph, rows) : byForce(graph);
}

/** The point at t (0 to 1) of a line that is bent sideways by so many pixels in its middle. */
export function pointOn(a, b, bend, t) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const side = (4 * t * (1 - t) * bend) / (Math.hypot(dx, dy) || 1);
  return {x: a.x + dx * t - dy * side, y: a.y + dy * t + dx * side};
}

/** Bends each edge clear of its parallels and, in a small graph, of nodes that it would seem to join. */
export function bends(edges, places) {
  const taken = new Set();
  const obstacles = places.size <= SMALL ? [...places] : [];
  return new Map(edges.map(({id, from, to}) => {
    const clear = (bend) => obstacles.every(([other, at]) => other === from || other === to
      || d3.range(0.1, 0.95, 0.05).map((t) => pointOn(places.get(from), places.get(to), bend, t))
        .every((point) => Math.hypot(point.x - at.x, point.y - at.y) > 34));
    const free = d3.range(12).map((n) => (n % 2 ? 1 : -1) * 22 * Math.ceil(n / 2)).filter((bend) => !taken.has(`${from} ${to} ${bend}`));
    const bend = free.find(clear) ?? free[0] ?? 0;
    taken.add(`${from} ${to} ${bend}`);
    return [id, bend];
  }));
}

/** Fans the stubs of one node out into the widest gap between the directions of its edges. */
export function fan(centre, directions, count, reach) {
  const angles = directions.map((point) => Math.atan2(point.y - centre.y, point.x - centre.x)).sort(d3.ascending);
  const gaps = angles.map((angle, index) => [angle, (angles[index + 1] ?? angles[0] + 2 * Math.PI) - angle]);
  const [start, width] = d3.greatest(gaps, (gap) => gap[1]) ?? [-Math.PI / 2, 2 * Math.PI];
  const step = Math.min(0.6, width / (count + 1));
  const radius = Math.max(reach, count > 1 ? 21 / step : 0);
  return d3.range(count).map((index) => {
    const angle = start + width / 2 - (index - (count - 1) / 2) * step;
    return {x: centre.x + 1.2 * radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle)};
  });
}
