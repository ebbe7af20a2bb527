// Draws the graph, and lets the pointer and the keyboard move around it.
/* global d3 */
import {byId} from './dom.js';
import {bends, fan, place, pointOn} from './layout.js';
import {described} from './names.js';
import {deviceOf, numberOf} from './parts.js';

// Past these counts, the map leaves detail out.
const PORT_NUMBERS_UP_TO = 30;
const STUBS_UP_TO = 48;
const DENSE_FROM_TRUNKS = 100;

const NO_HIGHLIGHT = {ports: new Map(), notes: new Map(), down: new Set()};
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

const classes = (...names) => names.filter(Boolean).join(' ');
const at = ({x, y}) => `translate(${x},${y})`;
const width = (node) => Math.max(44, 8 * node.name.length + 14);

/** Two quadratic halves, so that the middle is a vertex and can carry an arrow. */
function line(a, b, bend, backwards) {
  const middle = pointOn(a, b, bend, 0.5);
  const control = (t) => pointOn(a, b, bend * 4 / 3, t);
  const points = [a, control(0.25), middle, control(0.75), b].map(({x, y}) => `${x},${y}`);
  const [start, first, vertex, second, end] = backwards ? points.reverse() : points;
  return `M${start}Q${first} ${vertex}Q${second} ${end}`;
}

export class CampusMap {
  #svg = d3.select('#map');
  #zoom = d3.zoom().scaleExtent([0.1, 4]);
  #onSelect;
  #view;
  #shape = '';
  #places = new Map();
  #bends = new Map();
  #stubPlaces = new Map();
  #stubsAt = new Map();
  #hovered = null;
  /** The node that Tab reaches. */
  #cursor = null;
  /** Once the user has moved the view, it no longer follows the campus. */
  #moved = false;

  constructor(onSelect) {
    this.#onSelect = onSelect;
    this.#zoom.on('zoom', ({transform, sourceEvent}) => {
      this.#moved ||= Boolean(sourceEvent);
      d3.select('#scene').attr('transform', transform);
    });
    this.#svg.call(this.#zoom).on('click', (event) => event.target === this.#svg.node() && onSelect(null));
    byId('zoom-in').onclick = () => this.#scale(1.4);
    byId('zoom-out').onclick = () => this.#scale(1 / 1.4);
    byId('zoom-fit').onclick = () => this.#fit();
    new ResizeObserver(() => this.#moved || this.#fit()).observe(byId('map-pane'));
  }

  show(graph, highlight, selected) {
    this.#view = {graph, highlight: highlight ?? NO_HIGHLIGHT, selected};
    const shape = [...graph.nodes.keys(), ...graph.edges.map((edge) => edge.id), ...new Set(graph.stubs.map((stub) => stub.at))].join();
    const reshaped = shape !== this.#shape;
    const stubsBefore = this.#stubPlaces.size;
    if (reshaped) {
      this.#shape = shape;
      this.#places = place(graph);
      this.#bends = bends(graph.edges, this.#places);
    }
    this.#draw();
    if (!this.#moved && (reshaped || (graph.stubs.length <= STUBS_UP_TO && this.#stubPlaces.size !== stubsBefore))) this.#fit();
  }

  #draw() {
    const {graph, highlight} = this.#view;
    const dense = graph.edges.length > Math.max(DENSE_FROM_TRUNKS, 2.5 * graph.nodes.size);
    this.#svg.classed('dense', dense).classed('focused', highlight !== NO_HIGHLIGHT);
    this.#drawEdges();
    this.#drawStubs();
    this.#drawNodes();
    this.#drawNotes();
  }

  #along(edge, t) {
    return pointOn(this.#places.get(edge.from), this.#places.get(edge.to), this.#bends.get(edge.id), t);
  }

  #drawEdges() {
    const {graph, highlight, selected} = this.#view;
    const near = this.#hovered ?? selected;
    const litPort = (edge) => edge.ports.find((port) => highlight.ports.has(port));
    const edges = d3.select('#edges').selectAll('g').data(graph.edges, (edge) => edge.id)
      .join((enter) => enter.append('g').call((g) => g.append('path').classed('line', true).append('title')));
    edges.attr('data-ports', (edge) => edge.ports.join(' ')).attr('class', (edge) => {
      const lit = highlight.ports.get(litPort(edge));
      const kind = edge.ports.some((port) => highlight.down.has(port)) ? 'down' : edge.kind;
      return classes('edge', kind, edge.member && 'member', lit && 'lit', lit?.direction && 'directed', lit?.alternative && 'alternative',
        [edge.from, edge.to].includes(near) && 'near');
    });
    edges.filter('.lit, .near, .down, .shut').raise();
    edges.select('title').text((edge) => `${edge.ports.map(described).join(' to ')}: ${edge.kind}`);
    edges.select('path').attr('d', (edge) => {
      const port = litPort(edge);
      const backwards = (highlight.ports.get(port)?.direction === 'in') !== (port === edge.ports[1]);
      return line(this.#places.get(edge.from), this.#places.get(edge.to), this.#bends.get(edge.id), backwards);
    });
    edges.selectAll('text').data((edge) => (graph.edges.length > PORT_NUMBERS_UP_TO ? [] : edge.ports.map((port, end) => {
      const [a, b] = [this.#along(edge, 0), this.#along(edge, 1)];
      const t = Math.min(0.4, 46 / Math.hypot(b.x - a.x, b.y - a.y));
      return {port, ...this.#along(edge, end ? 1 - t : t)};
    }))).join('text').classed('small', true).attr('transform', at).text(({port}) => numberOf(port));
  }

  #drawStubs() {
    const {graph, highlight, selected} = this.#view;
    const few = graph.stubs.length <= STUBS_UP_TO;
    const shown = graph.stubs.filter((stub) => few || stub.at === selected || highlight.ports.has(stub.id));
    this.#stubPlaces = new Map();
    this.#stubsAt = d3.group(shown, (stub) => stub.at);
    for (const [node, stubs] of this.#stubsAt) {
      const directions = graph.edges.filter((edge) => [edge.from, edge.to].includes(node))
        .map((edge) => this.#along(edge, edge.from === node ? 0.2 : 0.8));
      fan(this.#places.get(node), directions, stubs.length, few ? 58 : 30)
        .forEach((point, index) => this.#stubPlaces.set(stubs[index].id, point));
    }
    const stubs = d3.select('#stubs').selectAll('g').data(shown, (stub) => stub.id).join((enter) => enter.append('g').call((g) => {
      g.append('path').classed('line', true);
      g.append('circle').attr('r', 9).append('title');
      g.append('text').text((stub) => numberOf(stub.id));
    }));
    const direction = (stub) => highlight.ports.get(stub.id)?.direction;
    const point = (stub) => this.#stubPlaces.get(stub.id);
    stubs.attr('data-ports', (stub) => stub.id)
      .attr('class', (stub) => classes('stub', stub.kind, stub.member && 'member', highlight.ports.has(stub.id) && 'lit', few && direction(stub) && 'directed'));
    stubs.select('path').attr('d', (stub) => line(pointOn(this.#places.get(stub.at), point(stub), 0, 0.2), point(stub), 0, direction(stub) === 'in'));
    stubs.select('circle').attr('transform', (stub) => at(point(stub))).select('title').text((stub) => `${described(stub.id)}: ${stub.kind}`);
    stubs.select('text').attr('transform', (stub) => at(point(stub)));
  }

  #drawNodes() {
    const {graph, highlight, selected} = this.#view;
    const lit = new Set([...[...highlight.ports.keys()].map(deviceOf), ...highlight.notes.keys()]);
    if (!graph.nodes.has(this.#cursor)) [this.#cursor] = graph.nodes.keys();
    // A node's box fits its name, so a node that is renamed is made anew.
    d3.select('#nodes').selectAll('g').data(graph.nodes.values(), (node) => `${node.id} ${node.name}`)
      .join((enter) => this.#newNodes(enter))
      .attr('class', (node) => classes('node', node.kind, node.condition, lit.has(node.id) && 'lit', node.id === selected && 'selected'))
      .attr('transform', (node) => at(this.#places.get(node.id)))
      .attr('tabindex', (node) => (node.id === this.#cursor ? 0 : -1))
      .attr('aria-label', (node) => node.title)
      .select('title').text((node) => node.title);
  }

  #newNodes(enter) {
    const nodes = enter.append('g').attr('role', 'button').attr('data-id', (node) => node.id);
    for (const [name, margin] of [['ring', 4], ['box', 0]]) {
      nodes.append('rect').classed(name, true).attr('rx', (node) => (['lan', 'bond'].includes(node.kind) ? 14 : 5) + margin)
        .attr('x', (node) => -width(node) / 2 - margin).attr('width', (node) => width(node) + 2 * margin)
        .attr('y', -14 - margin).attr('height', 28 + 2 * margin);
    }
    nodes.filter((node) => node.kind === 'bond').append('rect').classed('inner', true).attr('rx', 11)
      .attr('x', (node) => 3 - width(node) / 2).attr('width', (node) => width(node) - 6).attr('y', -11).attr('height', 22);
    nodes.append('text').classed('name', true).text((node) => node.name);
    nodes.append('title');
    const hover = (id) => {
      this.#hovered = id;
      this.#drawEdges();
    };
    const drag = d3.drag().subject((event, node) => this.#places.get(node.id)).clickDistance(4).on('drag', ({x, y}, node) => {
      this.#places.set(node.id, {x, y});
      this.#draw();
    });
    return nodes.call(drag)
      .on('click', (event, node) => this.#onSelect(node))
      .on('keydown', (event, node) => this.#key(event, node))
      .on('pointerenter focus', (event, node) => hover(node.id))
      .on('pointerleave blur', () => hover(null));
  }

  /** Draws the text: a switch's faults, the trees whose root it is, and the countdowns of blocked VLANs. */
  #drawNotes() {
    const {graph, highlight} = this.#view;
    const notes = [];
    for (const node of graph.nodes.values()) {
      const {x, y} = this.#places.get(node.id);
      const trouble = node.condition && node.condition !== 'up' && {text: node.condition, kind: node.condition};
      const root = node.roots?.length && {text: `root ${node.roots.join(', ')}`, kind: 'root'};
      const note = highlight.notes.get(node.id) || trouble || root;
      const portAbove = (this.#stubsAt.get(node.id) ?? []).some((stub) => this.#stubPlaces.get(stub.id).y < y - 45);
      if (note) notes.push({x: portAbove ? x + 48 : x, y: y - 24, ...note});
    }
    const countdown = ({secondsLeft}) => ({text: `${Math.ceil(secondsLeft)} s`, kind: 'shut'});
    for (const edge of graph.edges.filter((each) => each.secondsLeft)) {
      notes.push({...this.#along(edge, 0.6), ...countdown(edge)});
    }
    for (const stub of graph.stubs.filter((each) => each.secondsLeft && this.#stubPlaces.has(each.id))) {
      const {x, y} = this.#stubPlaces.get(stub.id);
      notes.push({x, y: y + 18, ...countdown(stub)});
    }
    d3.select('#notes').selectAll('text').data(notes).join('text')
      .attr('class', (note) => (note.kind === 'root' ? 'small' : `note ${note.kind}`)).attr('transform', at).text((note) => note.text);
  }

  #key(event, node) {
    if (event.key === 'Enter' || event.key === ' ') this.#onSelect(node);
    else if (ARROWS[event.key]) this.#step(node, ARROWS[event.key]);
    else return;
    event.preventDefault();
  }

  /** Focuses the nearest node in a direction, and brings it into view. */
  #step(node, [dx, dy]) {
    const here = this.#places.get(node.id);
    const ahead = ({x, y}) => (x - here.x) * dx + (y - here.y) * dy;
    const aside = ({x, y}) => Math.abs((x - here.x) * dy - (y - here.y) * dx);
    const next = d3.least([...this.#places].filter(([, point]) => ahead(point) > 1), ([, point]) => ahead(point) + 2 * aside(point));
    if (!next) return;
    const [id, point] = next;
    this.#cursor = id;
    this.#drawNodes();
    d3.selectAll('.node').filter((each) => each.id === id).node().focus();
    if (this.#moved) this.#svg.call(this.#zoom.translateTo, point.x, point.y);
  }

  #scale(factor) {
    this.#moved = true;
    this.#svg.call(this.#zoom.scaleBy, factor);
  }

  #fit() {
    this.#moved = false;
    const points = [...this.#places.values(), ...this.#stubPlaces.values()];
    const {clientWidth, clientHeight} = this.#svg.node();
    if (!points.length || !clientWidth) return;
    const [[left, right], [top, bottom]] = [d3.extent(points, ({x}) => x), d3.extent(points, ({y}) => y)];
    const scale = Math.min(1.6, clientWidth / (right - left + 110), clientHeight / (bottom - top + 110));
    this.#svg.call(this.#zoom.transform, d3.zoomIdentity.translate(clientWidth / 2, clientHeight / 2).scale(scale)
      .translate(-(left + right) / 2, -(top + bottom) / 2));
  }
}
