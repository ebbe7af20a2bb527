// Remembers where everything on the map is, also across a reload. What is new goes into free room, and moves nothing else.
/* global d3 */
import {along, around, cuts, distance, inside, overlap, passes} from './geometry.js';
import {layOut} from './layout.js';
import {among, pairCount, wiringOf} from './wiring.js';

const PICTURE = 'trill-map-1';
const DRAGGED = 'trill-map-dragged-1';
/** The search for free room tries these steps from the ideal place, nearest first. */
const STEPS = d3.sort(d3.cross(d3.range(-40, 41), d3.range(-40, 41), (x, y) => ({x, y, far: Math.sqrt(x * x + y * y)})), (step) => step.far);

const isPoint = (point) => Number.isFinite(point?.x) && Number.isFinite(point?.y);
const isPlaces = (entries) => entries.every(([, place]) => isPoint(place));
const isPicture = (picture) => isPlaces(picture.places) && isPoint(picture.pitch) && isPoint(picture.frame) && [picture.first, picture.loose, ...picture.pairs].every(Array.isArray);

/** Storage may be refused, full or damaged. The map then works without it. */
function recall(key, isValid) {
  try {
    const value = JSON.parse(localStorage.getItem(key));
    return isValid(value) ? value : null;
  } catch {
    return null;
  }
}

function store(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch (error) {
    console.warn(`The map will not outlast a reload: ${error.message}`);
  }
}

/** The direction in which a switch has the widest gap between its lines. */
function outwards(centre, lines) {
  const angles = d3.sort(lines.map((line) => along(distance(line[0], centre) < 1 ? line : [...line].reverse(), 30))
    .map((point) => Math.atan2(point.y - centre.y, point.x - centre.x)));
  const gaps = angles.map((angle, index) => [angle, (angles[index + 1] ?? angles[0] + 2 * Math.PI) - angle]);
  const [start, width] = d3.greatest(gaps, ([from, gap]) => gap + 0.3 * Math.sin(from + gap / 2)) ?? [0, Math.PI];
  return {x: Math.cos(start + width / 2), y: Math.sin(start + width / 2)};
}

export class Places {
  /** The last whole layout: its `pitch` and `frame`, its `first` switches, the `pairs` of their indexes that were wired, and whether it is `settled`. */
  #layout = null;
  #places = new Map();
  #dragged = new Map(recall(DRAGGED, isPlaces));
  /** The switches that are still finding their trunks, with the number of their neighbours. */
  #loose = new Map();
  #kinds = new Map();

  constructor() {
    const picture = recall(PICTURE, isPicture);
    if (!picture) return;
    const {places, loose, ...layout} = picture;
    [this.#layout, this.#places, this.#loose] = [layout, new Map([...places, ...this.#dragged]), new Map(loose)];
  }

  get(id) {
    return this.#places.get(id);
  }

  /** Whether there is room for ports between the switches. */
  get roomy() {
    return this.#layout.pitch.y >= 95;
  }

  /** Whether the rows are so many, and the columns so few, that the names need larger type and have room for it. */
  get largeType() {
    return !this.roomy && this.#layout.pitch.x >= 140;
  }

  get #letter() {
    return this.largeType ? 9.6 : 8.2;
  }

  /** The most characters that the name of a node of this kind may have. */
  characters(kind) {
    if (kind === 'bond') return this.roomy ? 10 : 6;
    return Math.max(8, Math.min(14, Math.floor((0.76 * this.#layout.pitch.x - 12) / this.#letter)));
  }

  /** Half the width and the height of a node with a name of this length. Room is kept for the longest. */
  size(kind, characters = kind === 'lan' ? 3 : this.characters(kind)) {
    if (kind === 'stub') return {rx: 9, ry: 9};
    if (kind === 'lan' || kind === 'bond') return {rx: 3.3 * characters + 9, ry: this.roomy ? 12 : 9};
    return {rx: Math.max(22, (this.#letter * characters) / 2 + 6), ry: 14};
  }

  /** What a screen should show. */
  get frame() {
    return this.#layout && around([this.#layout.frame, ...this.#boxes((kind) => kind !== 'stub' || this.roomy)]);
  }

  /** Places the switches. Returns true if it has laid the whole campus out again. */
  placeSwitches(graph, lines) {
    const wiring = wiringOf(graph);
    const afresh = this.#isOutgrown(wiring);
    this.#kinds = new Map([...graph.nodes.values()].map((node) => [node.id, node.kind]));
    if (afresh) this.#layOut(graph, wiring);
    this.#layout.settled ||= graph.converged && this.#layout.pairs.length > 0;
    const moving = [...this.#loose].filter(([id, degree]) => wiring.get(id)?.size !== degree && !this.#dragged.has(id));
    moving.forEach(([id]) => this.#places.delete(id));
    const waiting = new Set([...wiring.keys()].filter((id) => !this.#places.has(id)));
    const placed = (id) => [...wiring.get(id)].filter((other) => this.#places.has(other));
    while (waiting.size) {
      const id = d3.greatest(waiting, (each) => placed(each).length);
      this.#places.set(id, this.#join(placed(id), wiring, lines()));
      this.#loose.set(id, wiring.get(id).size);
      waiting.delete(id);
    }
    this.#loose.forEach((degree, id) => (!wiring.has(id) || (graph.converged && degree > 0)) && this.#loose.delete(id));
    return afresh;
  }

  /** Places the LANs, the bonds and the foreign RBridges, which hang off what is placed before them. */
  placeAttachments(graph, lines) {
    for (const kind of ['lan', 'bond', 'foreign']) {
      for (const {id} of [...graph.nodes.values()].filter((node) => node.kind === kind && !this.#places.has(node.id))) {
        const ends = graph.edges.filter((edge) => edge.from === id || edge.to === id)
          .map((edge) => this.get(edge.from === id ? edge.to : edge.from)).filter(Boolean);
        const middle = ends.length ? around(ends) : this.#layout.frame;
        const away = ends[0]?.tier === undefined ? this.#awayFromMiddle(middle) : {x: 0, y: 1};
        const reach = this.roomy ? 80 : 30;
        this.#places.set(id, this.#findRoom(kind, {x: middle.x + away.x * reach, y: middle.y + away.y * reach}, ends, lines()));
      }
    }
  }

  /** Places the stubs, forgets what is gone, and stores the picture. */
  placeStubs(stubs, lines) {
    stubs.forEach((stub) => this.#kinds.set(stub.id, 'stub'));
    this.#places.forEach((place, id) => this.#kinds.has(id) || this.#dragged.has(id) || this.#places.delete(id));
    const drawn = stubs.filter((stub) => this.#places.has(stub.id)).map((stub) => [this.get(stub.at), this.get(stub.id)]);
    for (const stub of stubs.filter((each) => !this.#places.has(each.id))) {
      const centre = this.get(stub.at);
      const own = lines.filter((line) => distance(line[0], centre) < 1 || distance(line.at(-1), centre) < 1);
      const away = centre.tier === 0 ? {x: 0, y: 1} : outwards(centre, own);
      const target = {x: centre.x + away.x * (this.size('rbridge').rx + 16), y: centre.y + away.y * (this.roomy ? 48 : 30)};
      this.#places.set(stub.id, {...this.#findRoom('stub', target, [centre], [...lines, ...drawn]), of: stub.at});
      drawn.push([centre, this.get(stub.id)]);
    }
    this.#store();
  }

  /** Moves a node with its stubs. */
  drag(id, {x, y}) {
    const before = this.get(id);
    for (const [port, place] of [...this.#places].filter(([, each]) => each.of === id)) {
      this.#places.set(port, {x: place.x + x - before.x, y: place.y + y - before.y, of: id});
    }
    this.#places.set(id, {x, y});
  }

  drop(id) {
    this.#dragged.set(id, this.get(id));
    // Another window may have dragged other nodes.
    store(DRAGGED, [...new Map([...recall(DRAGGED, isPlaces) ?? [], [id, this.get(id)]])]);
    this.#store();
  }

  forget() {
    this.#layout = null;
    this.#dragged.clear();
    store(DRAGGED, []);
  }

  #store() {
    store(PICTURE, {...this.#layout, places: [...this.#places], loose: [...this.#loose]});
  }

  /** A picture is kept until a quarter of the campus is new, or half is gone. That of a campus which is starting is not kept. */
  #isOutgrown(wiring) {
    if (!this.#layout) return true;
    const {first, pairs, settled} = this.#layout;
    const known = new Set(first);
    const keptPairs = pairs.filter(([a, b]) => wiring.get(first[a])?.has(first[b])).length;
    const joined = [...wiring].filter(([id, next]) => !known.has(id) && (next.size > 0 || !pairs.length)).length;
    const rewired = pairCount(among(wiring, (id) => known.has(id))) - keptPairs;
    return joined + rewired > (settled ? Math.max(3, first.length / 4) : 0) || keptPairs < pairs.length / 2 || wiring.size < first.length / 2;
  }

  #layOut(graph, wiring) {
    const served = new Set([...graph.stubs.map((stub) => stub.at), ...graph.edges.filter((edge) => !wiring.has(edge.to)).map((edge) => edge.from)]);
    const {places, pitch, frame} = layOut(wiring, (id) => served.has(id));
    const wired = pairCount(wiring) > 0;
    const isAlone = (id) => wired && !wiring.get(id).size;
    const first = [...wiring.keys()].filter((id) => !isAlone(id));
    const pairs = first.flatMap((id, a) => [...wiring.get(id)].map((other) => [a, first.indexOf(other)])).filter(([a, b]) => a < b);
    this.#layout = {pitch, frame, first, pairs, settled: false};
    this.#loose = new Map([...wiring.keys()].filter(isAlone).map((id) => [id, 0]));
    this.#places = new Map(this.#dragged);
    const dragged = this.#boxes();
    for (const [id, place] of places) {
      if (!this.#places.has(id) && !dragged.some((box) => overlap(box, {...place, ...this.size('rbridge')}))) this.#places.set(id, place);
    }
  }

  #boxes(wanted = () => true) {
    return [...this.#places].map(([id, place]) => ({place, kind: this.#kinds.get(id) ?? (place.of && 'stub')}))
      .filter(({kind}) => kind && wanted(kind)).map(({place, kind}) => ({x: place.x, y: place.y, ...this.size(kind)}));
  }

  #awayFromMiddle(point) {
    const {frame} = this.#layout;
    const far = distance(point, frame);
    return far < 1 ? {x: 0, y: 1} : {x: (point.x - frame.x) / far, y: (point.y - frame.y) / far};
  }

  /** The place of a switch that joins: at the end of its tier, or else near its neighbours. */
  #join(neighbours, wiring, lines) {
    const {frame, pitch} = this.#layout;
    const ends = neighbours.map((id) => this.get(id));
    if (!ends.length) return this.#findRoom('rbridge', {x: frame.x - frame.rx + pitch.x / 2, y: frame.y + frame.ry - 30}, [], lines);
    const alike = [...wiring.keys()].filter((id) => this.get(id)?.tier !== undefined && neighbours.every((other) => wiring.get(id).has(other)));
    const tier = d3.min(alike, (id) => this.get(id).tier);
    const rows = d3.groups([...this.#places.values()].filter((place) => tier !== undefined && place.tier === tier), (place) => place.y);
    const boxes = this.#boxes();
    const free = d3.sort(rows, ([y]) => -y).map(([, row]) => {
      const last = d3.greatest(row, (place) => place.x);
      const shift = (point) => ({...point, x: point.x + pitch.x});
      return {...shift(last), up: last.up?.map(shift), down: last.down?.map(shift)};
    }).find((place) => {
      const box = {...place, ...this.size('rbridge')};
      return inside(box, frame) && !boxes.some((other) => overlap(box, other));
    });
    return free ?? this.#findRoom('rbridge', around(ends), ends, lines);
  }

  /** The free place near the target that is on the screen, off the lines, and has a clear way to its `ends`. */
  #findRoom(kind, target, ends, lines) {
    const size = this.size(kind);
    const [boxes, {frame}] = [this.#boxes(), this.#layout];
    const [stride, gap] = kind === 'stub' ? [6, 3] : [10, this.roomy ? 16 : 2];
    const vicinity = {...target, rx: 200, ry: 200};
    const nearLines = lines.filter((line) => passes(line, vicinity));
    const between = boxes.filter((box) => overlap(box, vicinity) && ends.every((end) => distance(box, end) >= 1));
    let best = {cost: Infinity};
    for (let reach = stride; !best.box; reach *= 2) {
      for (const step of STEPS) {
        let cost = step.far * reach;
        if (cost >= best.cost) break;
        const box = {x: Math.round(target.x + step.x * reach), y: Math.round(target.y + step.y * reach), ...size};
        if (boxes.some((other) => overlap(box, other, gap))) continue;
        if (!inside(box, frame)) cost += 400;
        if (nearLines.some((line) => passes(line, box, 4))) cost += 8 * stride;
        if (ends.some((end) => between.some((other) => cuts(end, box, other)))) cost += 7 * stride;
        if (cost < best.cost) best = {cost, box};
      }
    }
    return {x: best.box.x, y: best.box.y};
  }
}
