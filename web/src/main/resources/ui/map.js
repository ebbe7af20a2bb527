// Draws the scene, and lets the pointer and the keyboard move around it.
/* global d3 */
import {byId, h, render} from './dom.js';
import {along, beside, inside, lengthOf, pathOf} from './geometry.js';
import {noHighlight} from './graph.js';
import {described, short} from './names.js';
import {notes} from './notes.js';
import {count, deviceOf, numberOf} from './parts.js';
import {Scene} from './scene.js';

/** Past this count, the trunks with nothing to say would only make a grey sheet, and are left out. */
const TRUNKS_UP_TO = 2500;
/** The path of real frames runs this far to the right of its trunk. */
const FRAMES_ASIDE = 8;
const ARROW = 'M-6,-6L7,0L-6,6L-3,0z';
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const LEGEND = {
  trunk: 'Trunk', busy: 'Load', forwarding: 'Forwarder', shut: 'Shut', standby: 'Standby', down: 'Down', lit: 'Label or plan', frames: 'Real frames',
};

const classes = (...names) => names.filter(Boolean).join(' ');
const at = ({x, y}) => `translate(${x},${y})`;
const oriented = (line, backwards) => (backwards ? [...line].reverse() : line);

/** Puts an arrow on each element of a selection for which `lineOf` gives a line, at a share of its length. */
function arrows(selection, lineOf, share) {
  selection.selectAll('.arrow').data((each) => [lineOf(each)].filter(Boolean)).join('path').attr('class', 'arrow').attr('d', ARROW)
    .attr('transform', (line) => {
      const point = along(line, share * lengthOf(line));
      return `${at(point)}rotate(${point.angle})`;
    });
}

export class CampusMap {
  #svg = d3.select('#map');
  #zoom = d3.zoom().scaleExtent([0.1, 4]);
  #scene = new Scene();
  #onSelect;
  #shown;
  #hovered = null;
  /** The node that Tab reaches. */
  #cursor = null;
  /** Once the user has moved the view, it no longer follows the campus. */
  #moved = false;
  /** What the view showed when it was last fitted. */
  #fitted = null;

  constructor(onSelect) {
    this.#onSelect = onSelect;
    this.#svg.selectChildren().remove();
    const layers = this.#svg.append('g').attr('id', 'scene');
    ['edges', 'frames', 'stubs', 'nodes', 'notes', 'marks'].forEach((name) => layers.append('g').attr('id', name));
    this.#zoom.on('zoom', ({transform, sourceEvent}) => {
      this.#moved ||= Boolean(sourceEvent);
      layers.attr('transform', transform);
    });
    this.#svg.call(this.#zoom).on('click', (event) => event.target === this.#svg.node() && onSelect(null));
    byId('zoom-in').onclick = () => this.#scale(1.4);
    byId('zoom-out').onclick = () => this.#scale(1 / 1.4);
    byId('zoom-fit').onclick = () => this.#fit();
    const title = 'Lay the campus out afresh, and forget what was dragged';
    byId('zoom-out').before(h('button', {id: 'arrange', type: 'button', title, onclick: () => this.#arrange()}, 'Arrange'));
    new ResizeObserver(() => this.#moved || this.#fit()).observe(this.#svg.node());
  }

  show(graph, highlight, selected) {
    const before = new Set(this.#scene.graph?.nodes.keys());
    this.#shown = [graph, highlight, selected];
    const afresh = this.#scene.update(graph, highlight ?? noHighlight(), selected);
    const {dense, boxes, places, highlight: {old}} = this.#scene;
    this.#svg.attr('class', classes(dense && 'dense', graph.nodes.size && places.largeType && 'large-type', highlight && 'focused', old.plan && 'old-plan', old.frames && 'old-frames'));
    this.#draw();
    this.#drawLegend();
    const isLost = (id) => !before.has(id) && !(this.#fitted && inside(boxes.get(id), this.#fitted));
    if (!this.#moved && (afresh || [...graph.nodes.keys()].some(isLost))) this.#fit();
  }

  #arrange() {
    if (!this.#shown?.[0].nodes.size) return;
    this.#scene.forget();
    this.#moved = false;
    this.show(...this.#shown);
  }

  #draw() {
    this.#drawEdges();
    this.#drawFrames();
    this.#drawStubs();
    this.#drawNodes();
    this.#drawNotes();
  }

  #drawLegend() {
    const {edges, measured} = this.#scene.graph;
    render(byId('legend'), Object.entries(LEGEND).map(([kind, text]) => h('li', {class: kind}, kind === 'busy' && !measured ? 'Load unknown' : text)),
      edges.length > TRUNKS_UP_TO && h('li.hint', `${count(edges.length, 'trunk')}: point at a switch to see its own.`));
  }

  #drawEdges() {
    const {graph, highlight, selected, lines} = this.#scene;
    const near = this.#hovered ?? selected;
    const crossed = new Set([...highlight.hops, ...highlight.marks].map((hop) => hop.port));
    const looks = graph.edges.map((edge) => {
      const port = edge.ports.find((each) => highlight.ports.has(each));
      const lit = highlight.ports.get(port);
      const supposed = edge.kind !== 'down' && edge.ports.some((each) => highlight.down.has(each));
      const notable = classes(edge.member && 'member', lit && 'lit', lit?.alternative && 'alternative', (edge.from === near || edge.to === near) && 'near',
        edge.ports.some((each) => crossed.has(each)) && 'crossed', edge.load?.level && `busy level-${edge.load.level}`, edge.load?.full && 'full');
      const backwards = (lit?.direction === 'in') !== (port === edge.ports[1]);
      return {edge, kind: supposed ? 'down' : edge.kind, supposed, notable, line: lines.get(edge.id), directed: Boolean(lit?.direction), backwards};
    }).filter(({edge, kind, notable}) => graph.edges.length <= TRUNKS_UP_TO || kind !== 'trunk' || /lit|near|crossed/.test(notable) || edge.load?.full);
    // What matters most is drawn last, and so on top.
    const rank = ({kind, notable, edge}) => (kind !== 'trunk' ? 9 : /lit|near/.test(notable) ? 8 : (edge.load?.level ?? 0) + Boolean(edge.load?.full));
    const edges = d3.select('#edges').selectChildren().data(d3.sort(looks, rank), ({edge}) => edge.id)
      .join((enter) => enter.append('g').call((g) => g.append('path').classed('line', true).append('title')));
    edges.attr('data-ports', ({edge}) => edge.ports.join(' ')).attr('class', ({kind, notable}) => classes('edge', kind, notable));
    edges.select('path').attr('d', ({line}) => pathOf(line)).select('title')
      .text(({edge, supposed}) => [`${edge.ports.map(described).join(' to ')}: ${supposed ? 'supposed down' : edge.kind}`, ...edge.load?.details ?? []].join('\n'));
    arrows(edges, ({line, directed, backwards}) => directed && oriented(line, backwards), 0.5);
  }

  #drawFrames() {
    const {graph, highlight, lines} = this.#scene;
    const byPort = new Map(highlight.hops.length ? graph.edges.flatMap((edge) => edge.ports.map((port) => [port, edge])) : []);
    const from = (port) => (byPort.has(port) ? oriented(lines.get(byPort.get(port).id), port === byPort.get(port).ports[1]) : []);
    const hops = highlight.hops.map(({port, peer}) => {
      // A hop across a LAN takes two edges.
      const line = byPort.get(port)?.ports.length === 1 ? [...from(port), ...[...from(peer)].reverse().slice(1)] : from(port);
      return {port, peer, line: line.length > 1 && beside(line, FRAMES_ASIDE)};
    }).filter(({line}) => line);
    const drawn = d3.select('#frames').selectChildren().data(hops).join((enter) => enter.append('g').call((g) => g.append('path').classed('line', true)));
    drawn.attr('class', 'frames').attr('data-hop', ({port, peer}) => `${port} ${peer}`).select('path').attr('d', ({line}) => pathOf(line));
    arrows(drawn, ({line}) => line, 0.62);
  }

  #drawStubs() {
    const {stubs: shown, highlight, boxes, lines} = this.#scene;
    const stubs = d3.select('#stubs').selectChildren().data(shown, (stub) => stub.id).join((enter) => enter.append('g').call((g) => {
      g.append('path').classed('line', true);
      g.append('circle').attr('r', 9).append('title');
      g.append('text').text((stub) => numberOf(stub.id)).classed('long', (stub) => numberOf(stub.id).length > 2);
    }));
    const direction = (stub) => highlight.ports.get(stub.id)?.direction;
    stubs.attr('data-ports', (stub) => stub.id)
      .attr('class', (stub) => classes('stub', stub.kind, stub.member && 'member', highlight.ports.has(stub.id) && 'lit', highlight.reached.has(stub.id) && 'reached'));
    stubs.select('path').attr('d', (stub) => pathOf(lines.get(stub.id)));
    stubs.select('circle').attr('transform', (stub) => at(boxes.get(stub.id))).select('title').text((stub) => `${described(stub.id)}: ${stub.kind}`);
    stubs.select('text').attr('transform', (stub) => at(boxes.get(stub.id)));
    arrows(stubs, (stub) => {
      const line = lines.get(stub.id);
      const length = lengthOf(line);
      return direction(stub) && length > 40 && oriented([along(line, length - 24), along(line, length - 12)], direction(stub) === 'in');
    }, 0.5);
  }

  #drawNodes() {
    const {graph, highlight, selected, boxes} = this.#scene;
    const lit = new Set([...[...highlight.ports.keys()].map(deviceOf), ...highlight.notes.keys()]);
    const crossed = new Set([...highlight.hops.flatMap(({port, peer}) => [port, peer]), ...highlight.reached].map(deviceOf));
    if (!graph.nodes.has(this.#cursor)) [this.#cursor] = graph.nodes.keys();
    const nodes = d3.select('#nodes').selectChildren().data(graph.nodes.values(), (node) => node.id)
      .join((enter) => this.#newNodes(enter))
      .attr('class', (node) => classes('node', node.kind, node.condition, lit.has(node.id) && 'lit', crossed.has(node.id) && 'crossed', node.id === selected && 'selected'))
      .attr('transform', (node) => at(boxes.get(node.id)))
      .attr('tabindex', (node) => (node.id === this.#cursor ? 0 : -1))
      .attr('aria-label', (node) => node.title);
    nodes.select('title').text((node) => node.title);
    nodes.select('.name').text((node) => this.#scene.caption(node));
    for (const [name, margin] of [['ring', 4], ['box', 0], ['inner', -2.5]]) {
      const half = (node, side) => boxes.get(node.id)[side] + margin;
      nodes.select(`.${name}`).attr('rx', (node) => (['lan', 'bond'].includes(node.kind) ? half(node, 'ry') : 5 + margin))
        .attr('x', (node) => -half(node, 'rx')).attr('width', (node) => 2 * half(node, 'rx'))
        .attr('y', (node) => -half(node, 'ry')).attr('height', (node) => 2 * half(node, 'ry'));
    }
  }

  #newNodes(enter) {
    const nodes = enter.append('g').attr('role', 'button').attr('data-id', (node) => node.id);
    nodes.append('rect').classed('ring', true);
    nodes.append('rect').classed('box', true);
    nodes.filter((node) => node.kind === 'bond').append('rect').classed('inner', true);
    nodes.append('text').classed('name', true);
    nodes.append('title');
    const hover = (id) => {
      this.#hovered = id;
      this.#drawEdges();
    };
    const drag = d3.drag().subject((event, node) => ({...this.#scene.places.get(node.id), dragged: false})).clickDistance(4)
      .on('drag', ({x, y, subject}, node) => {
        // A hand shakes a little in a click.
        subject.dragged ||= Math.hypot(x - subject.x, y - subject.y) > 4;
        if (!subject.dragged || !this.#scene.graph.nodes.has(node.id)) return;
        this.#scene.drag(node.id, {x, y});
        this.#draw();
      })
      .on('end', ({subject}, node) => subject.dragged && this.#scene.graph.nodes.has(node.id) && this.#scene.places.drop(node.id));
    return nodes.call(drag)
      .on('click', (event, node) => this.#onSelect(node))
      .on('keydown', (event, node) => this.#key(event, node))
      .on('pointerenter focus', (event, node) => hover(node.id))
      .on('pointerleave blur', () => hover(null));
  }

  #drawNotes() {
    d3.select('#notes').selectAll('text').data(notes(this.#scene)).join('text')
      .attr('class', (note) => (note.kind ? `note ${note.kind}` : 'small')).attr('transform', at).text((note) => note.text);
    const marks = d3.select('#marks').selectChildren().data(this.#scene.marks).join((enter) => enter.append('g').call((g) => {
      g.append('rect').attr('x', -8).attr('y', -8).attr('width', 16).attr('height', 16).attr('rx', 2);
      g.append('text');
      g.append('title');
    }));
    marks.attr('class', (mark) => `mark ${mark.kind}`).attr('data-at', (mark) => mark.port).attr('transform', at);
    marks.select('text').text((mark) => mark.text);
    marks.select('title').text((mark) => short(mark.title));
  }

  #key(event, node) {
    if (event.key === 'Enter' || event.key === ' ') this.#onSelect(node);
    else if (ARROWS[event.key]) this.#step(node, ARROWS[event.key]);
    else return;
    event.preventDefault();
  }

  /** Focuses the nearest node in a direction, and brings it into view. */
  #step(node, [dx, dy]) {
    const here = this.#scene.boxes.get(node.id);
    const ahead = ({x, y}) => (x - here.x) * dx + (y - here.y) * dy;
    const aside = ({x, y}) => Math.abs((x - here.x) * dy - (y - here.y) * dx);
    const nodes = [...this.#scene.boxes].filter(([id]) => this.#scene.graph.nodes.has(id));
    const next = d3.least(nodes.filter(([, point]) => ahead(point) > 1), ([, point]) => ahead(point) + 2 * aside(point));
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
    const {clientWidth, clientHeight} = this.#svg.node();
    if (!this.#scene.graph?.nodes.size || !clientWidth || !clientHeight) return;
    const {x, y, rx, ry} = this.#scene.places.frame;
    const scale = Math.min(1.6, clientWidth / (2 * rx), clientHeight / (2 * ry));
    this.#fitted = {x, y, rx: clientWidth / (2 * scale), ry: clientHeight / (2 * scale)};
    this.#svg.call(this.#zoom.transform, d3.zoomIdentity.translate(clientWidth / 2, clientHeight / 2).scale(scale).translate(-x, -y));
  }
}
