// Decides what the map shows of a graph, and gives each thing its box or its line.
/* global d3 */
import {captions} from './captions.js';
import {overlap, passes, spotsOn} from './geometry.js';
import {Places} from './places.js';
import {routes} from './routes.js';
import {inOrder} from './wiring.js';

/** Past this count, only the ports that are down, lit or on the chosen switch are drawn. */
const STUBS_UP_TO = 64;
const STUBS_OF_CHOSEN = 24;
const STUBS_OF_OTHERS = 3;
/** A campus is dense, and its trunks are faint, past both this many edges and this many for each node. */
const DENSE_FROM = {edges: 60, each: 2.5};
const MARK = {rx: 9, ry: 9};

/**
 * After an update it has the `graph`, the `highlight` and the `selected` node, the `stubs` that are shown, the `boxes`
 * and `lines` by ID, the lines that are `bold`, and the `marks`.
 */
export class Scene {
  places = new Places();
  #shape = '';
  #captions = new Map();

  /** Takes a new graph. Returns true if the whole campus has been laid out again. */
  update(graph, highlight, selected) {
    Object.assign(this, {graph, highlight, selected, dense: graph.edges.length > Math.max(DENSE_FROM.edges, DENSE_FROM.each * graph.nodes.size)});
    if (!graph.nodes.size) {
      // An empty answer, as from a leader that is starting, must not cost the picture.
      Object.assign(this, {stubs: [], boxes: new Map(), lines: new Map(), bold: [], marks: []});
      this.#shape = '';
      return false;
    }
    const shape = () => [graph.converged, [...graph.nodes.values()].map(({id, name}) => `${id} ${name}`),
      graph.edges.map((edge) => edge.id + this.#isBold(edge)), this.stubs.map(({id}) => id)].join();
    if (this.#shape) this.#chooseStubs();
    let afresh = false;
    if (!this.#shape || shape() !== this.#shape) {
      afresh = this.#place();
      this.#shape = shape();
    }
    this.#mark();
    return afresh;
  }

  drag(id, point) {
    this.places.drag(id, point);
    this.#measureNodes();
    this.#measureRest();
    this.#mark();
  }

  /** Forgets every place, so that the next update lays the campus out as a new browser would. */
  forget() {
    this.places.forget();
    this.#shape = '';
  }

  caption(node) {
    return this.#captions.get(node.id);
  }

  /** A faint trunk may pass under a switch. A bold one would seem to end there. */
  #isBold({kind, ports}) {
    const {dense, highlight} = this;
    return !dense || kind !== 'trunk' || ports.some((port) => highlight.ports.has(port) || highlight.down.has(port));
  }

  #place() {
    const {graph, places} = this;
    const plainLines = () => {
      let lines;
      return () => (lines ??= this.dense ? [] : [...routes(graph.edges, places, [], () => false).values()]);
    };
    const afresh = places.placeSwitches(graph, plainLines());
    places.placeAttachments(graph, plainLines());
    this.#name();
    this.#chooseStubs();
    this.#measureNodes();
    places.placeStubs(this.stubs, this.dense && !places.roomy ? [] : [...this.lines.values()]);
    this.#measureRest();
    return afresh;
  }

  #name() {
    this.#captions.clear();
    for (const [kind, nodes] of d3.group(this.graph.nodes.values(), (node) => node.kind)) {
      const short = captions(nodes.map((node) => node.name), this.places.characters(kind));
      nodes.forEach((node) => this.#captions.set(node.id, short.get(node.name)));
    }
  }

  #chooseStubs() {
    const {graph: {stubs}, highlight, selected} = this;
    const marked = new Set(highlight.marks.map((mark) => mark.port));
    const isLit = ({id}) => highlight.ports.has(id) || highlight.reached.has(id) || marked.has(id);
    const worthy = (own, at) => d3.sort(own.filter((stub) => at === selected || isLit(stub) || stub.kind === 'down'),
      (stub) => !marked.has(stub.id), (stub) => stub.kind !== 'down', (stub) => !isLit(stub))
      .slice(0, at === selected || this.places.roomy ? STUBS_OF_CHOSEN : STUBS_OF_OTHERS);
    const all = this.places.roomy && stubs.length <= STUBS_UP_TO;
    this.stubs = (all ? [...stubs] : d3.groups(stubs, (stub) => stub.at).flatMap(([at, own]) => worthy(own, at))).sort((a, b) => inOrder(a.id, b.id));
  }

  #measureNodes() {
    const {graph, places} = this;
    this.boxes = new Map([...graph.nodes.values()].map((node) => {
      const {x, y} = places.get(node.id);
      return [node.id, {x, y, ...places.size(node.kind, [...this.caption(node)].length)}];
    }));
    this.lines = routes(graph.edges, places, [...this.boxes.values()], (edge) => this.#isBold(edge));
  }

  #measureRest() {
    for (const {id, at} of this.stubs) {
      this.boxes.set(id, {...this.places.get(id), ...this.places.size('stub')});
      this.lines.set(id, [this.places.get(at), this.places.get(id)]);
    }
    this.bold = [...this.graph.edges.filter((edge) => this.#isBold(edge)), ...this.stubs].map(({id}) => this.lines.get(id));
  }

  /** Puts a mark on each trunk that is down, and wherever the frames left the plan. */
  #mark() {
    const {graph, highlight, boxes, lines} = this;
    const byPort = new Map(highlight.marks.length ? graph.edges.flatMap((edge) => edge.ports.map((port) => [port, edge])) : []);
    const corners = (box) => [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([x, y]) => ({x: box.x + x * (box.rx + 7), y: box.y + y * (box.ry + 9)}));
    const differences = highlight.marks.map(({device, port, number, message}) => {
      const box = boxes.get(port) ?? boxes.get(device);
      return {text: String(number), kind: 'difference', port: port ?? device, title: message, spots: byPort.has(port) ? spotsOn(lines.get(byPort.get(port).id)) : box && corners(box)};
    });
    const down = graph.edges.filter((edge) => edge.kind === 'down' && edge.ports.length === 2)
      .map((edge) => ({text: '✕', kind: 'cut', port: edge.ports[0], title: 'The trunk is down', spots: spotsOn(lines.get(edge.id))}));
    const taken = [...boxes.values()];
    this.marks = [...differences, ...down].filter((mark) => mark.spots).map(({spots, ...mark}) => {
      const free = spots.map((spot) => ({...spot, ...MARK})).filter((spot) => !taken.some((box) => overlap(spot, box)));
      // On a crossing, a mark could mean either line.
      const {x, y} = d3.least(free, (spot) => Math.max(1, this.bold.filter((line) => passes(line, spot)).length)) ?? spots[0];
      taken.push({x, y, ...MARK});
      return {...mark, x, y, ...MARK};
    });
  }
}
