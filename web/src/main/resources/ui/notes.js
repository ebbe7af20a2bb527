// Chooses the map's small texts, and puts each where it covers nothing.
/* global d3 */
import {along, lengthOf, overlap, passes, spotsOn} from './geometry.js';
import {count, numberOf} from './parts.js';

/** Past this many edges, only those of the chosen switch have their ports' numbers and their load. */
const DETAIL_UP_TO = 30;
const BUSIEST = 5;

const sizeOf = (text) => ({rx: 3.3 * text.length + 1, ry: 6});

function beside(box, text) {
  const {rx, ry} = sizeOf(text);
  const [dx, dy] = [box.rx + rx + 4, box.ry + ry + 3];
  return [[0, -dy], [0, dy], [dx, 0], [-dx, 0], [dx - 10, -dy], [10 - dx, -dy], [dx - 10, dy], [10 - dx, dy]].map(([x, y]) => ({x: box.x + x, y: box.y + y}));
}

function nodeNotes({graph, highlight, boxes}) {
  const hidden = d3.rollup(graph.stubs.filter((stub) => stub.kind === 'down' && !boxes.has(stub.id)), (stubs) => stubs.length, (stub) => stub.at);
  return [...graph.nodes.values()].flatMap((node) => [
    highlight.notes.get(node.id),
    node.condition && node.condition !== 'up' && {text: node.condition, kind: node.condition},
    hidden.has(node.id) && {text: `+${count(hidden.get(node.id), 'port')} down`, kind: 'down'},
    node.roots?.length && {text: `root ${node.roots.join(', ')}`, optional: true},
  ].filter(Boolean).map((note) => ({...note, spots: beside(boxes.get(node.id), note.text)})));
}

function countdowns({graph, boxes, lines}) {
  return [...graph.edges, ...graph.stubs].filter((each) => each.secondsLeft && lines.has(each.id)).map(({id, at, secondsLeft}) => {
    const text = `${Math.ceil(secondsLeft)} s`;
    return {text, kind: 'shut', line: lines.get(id), spots: at ? beside(boxes.get(id), text) : spotsOn(lines.get(id))};
  });
}

function loads(edges, lines, isDetailed) {
  return d3.sort(edges.filter((edge) => edge.load?.level), (edge) => !edge.load.full, (edge) => -edge.load.bits)
    .filter((edge, rank) => rank < BUSIEST || isDetailed(edge))
    .map(({id, load: {text, full}}, rank) => ({
      text, kind: full ? 'load full' : 'load', line: lines.get(id), spots: spotsOn(lines.get(id)), optional: true, onlyAlone: rank >= BUSIEST,
    }));
}

function portNumbers(edges, lines) {
  return edges.flatMap((edge) => edge.ports.map((port, end) => {
    const line = end ? [...lines.get(edge.id)].reverse() : lines.get(edge.id);
    const spots = d3.range(30, Math.min(110, 0.45 * lengthOf(line)), 6).map((far) => along(line, far));
    return {text: numberOf(port), line: lines.get(edge.id), spots, optional: true, onlyAlone: true};
  }));
}

/**
 * Gives {text, kind, x, y} for each note of a scene. A note about a `line` keeps off the other lines, and one that is
 * `optional` is left out if it has no room, or with `onlyAlone` if it could be taken for another line's.
 */
export function notes(scene) {
  const {graph, boxes, lines, bold, marks, selected} = scene;
  const own = graph.edges.filter((edge) => edge.from === selected || edge.to === selected);
  const detailed = new Set([graph.edges, own].find((edges) => edges.length <= DETAIL_UP_TO));
  const wanted = [...nodeNotes(scene), ...countdowns(scene), ...loads(graph.edges, lines, (edge) => detailed.has(edge)), ...portNumbers([...detailed], lines)];
  const taken = [...boxes.values(), ...marks];
  const others = [...new Set([...bold, ...[...detailed].map(({id}) => lines.get(id))])];
  return d3.sort(wanted, (note) => Boolean(note.optional)).flatMap(({text, kind, spots, line, optional, onlyAlone}) => {
    const choices = spots.map(({x, y}) => ({x, y, ...sizeOf(text)}));
    const free = choices.filter((box) => !taken.some((other) => overlap(box, other, 1)));
    const alone = free.find((box) => !others.some((other) => other !== line && passes(other, box)));
    const box = alone || (!onlyAlone && free[0]) || (!optional && choices[0]);
    if (box) taken.push(box);
    return box ? [{text, kind, x: box.x, y: box.y}] : [];
  });
}
