// Turns the API's views into nodes, edges and stubs. A stub is a port with a link of its own.
import {loadOf} from './load.js';
import {foreignDevice, short} from './names.js';
import {deviceOf, numberOf} from './parts.js';

/** Past this count, a bond has no node, and its members are stubs. */
const BONDS_UP_TO = 24;
const MEMBER_KINDS = {distributing: 'forwarding', collecting: 'standby', standby: 'standby', down: 'down'};

/** A port's state on its link: the CSS class of its line, and the seconds until it may forward. */
function standing(link, port) {
  if (link.down || link.members?.some((member) => member.port === port && member.state === 'down')) return {kind: 'down'};
  const own = link.forwarders.filter((forwarder) => forwarder.port === port);
  const shut = own.filter((forwarder) => forwarder.state !== 'forwarding');
  const secondsLeft = Math.max(0, ...shut.map((forwarder) => forwarder.secondsLeft ?? 0));
  if (shut.length) return {kind: 'shut', secondsLeft};
  if (own.length) return {kind: 'forwarding'};
  return {kind: link.carriesTrill ? 'trunk' : 'standby'};
}

function addBond(graph, lag, linkOf, asNode) {
  const id = `lag ${lag.name}`;
  const condition = lag.members.every(({state}) => state === 'down') ? 'down' : undefined;
  if (asNode) graph.nodes.set(id, {id, kind: 'bond', name: lag.partner ? 'LACP' : lag.name, lag: lag.name, condition, title: `Bond ${lag.name}`});
  for (const {port, state} of lag.members) {
    const gate = linkOf.has(port) && standing(linkOf.get(port), port);
    const look = {member: true, ...(gate.secondsLeft ? gate : {kind: MEMBER_KINDS[state]})};
    if (asNode) graph.edges.push({id: `${id} ${port}`, from: deviceOf(port), to: id, ports: [port], ...look});
    else if (graph.nodes.has(deviceOf(port))) graph.stubs.push({id: port, at: deviceOf(port), ...look});
  }
}

/** Gives the node's ID, which is the RBridge's device, so that trees and traces light it. */
function addForeign(graph, link, {systemId}) {
  const id = foreignDevice(systemId);
  graph.nodes.set(id, {id, kind: 'foreign', name: systemId, link: link.id, title: `Foreign RBridge ${systemId}`});
  return id;
}

function addSharedLink(graph, link) {
  const id = `link ${link.id}`;
  graph.nodes.set(id, {id, kind: 'lan', name: 'LAN', link: link.id, condition: link.down ? 'down' : undefined, title: `LAN on ${short(link.ports.join(', '))}`});
  if (link.kind === 'trunk' || link.carriesTrill) graph.trunks.push(...link.ports.slice(1).map((port) => [link.ports[0], port].map(deviceOf)));
  for (const port of link.ports) {
    graph.edges.push({id: port, from: deviceOf(port), to: id, ports: [port], ...standing(link, port)});
  }
  for (const other of link.foreign) {
    graph.edges.push({id: `${link.id} ${other.mac}`, from: addForeign(graph, link, other), to: id, ports: [], kind: 'standby'});
  }
}

/** `trunks` has the pairs of switches that the layout keeps together. */
export function buildGraph({status, rbridges, links, lags, trees, load}) {
  const graph = {nodes: new Map(), edges: [], stubs: [], trunks: [], converged: status.converged, measured: Boolean(load?.items.some((trunk) => trunk.out))};
  const loads = new Map(load?.items.map((trunk) => [[trunk.port, trunk.peer].sort().join(), trunk]));
  for (const {device, name, state, drained, nickname} of rbridges.items) {
    const condition = state === 'up' && drained ? 'drained' : state;
    const title = `${name ? `${name}, ` : ''}${device}, nickname ${nickname}, ${condition}`;
    graph.nodes.set(device, {id: device, kind: 'rbridge', name: name ?? short(device).replace(/^device:/, ''), device, condition, title});
  }

  const linkOf = new Map(links.items.flatMap((link) => link.ports.map((port) => [port, link])));
  lags.items.forEach((lag) => addBond(graph, lag, linkOf, lags.items.length <= BONDS_UP_TO));
  const members = new Set(lags.items.flatMap((lag) => lag.members.map((member) => member.port)));
  for (const link of links.items.filter((each) => each.foreign.length || !each.ports.every((port) => members.has(port)))) {
    const [first, second] = link.ports;
    if (link.ports.length === 1 && !link.foreign.length) {
      if (graph.nodes.has(deviceOf(first))) graph.stubs.push({id: first, at: deviceOf(first), ...standing(link, first)});
      continue;
    }
    if (link.kind === 'trunk' && link.ports.length === 2 && !link.foreign.length) {
      const [from, to] = link.ports.map(deviceOf);
      const kind = link.down ? 'down' : link.carriesTrill ? 'trunk' : 'shut';
      const counted = kind === 'trunk' && loads.get([...link.ports].sort().join());
      graph.edges.push({id: link.ports.join(' '), from, to, ports: link.ports, kind, load: counted ? loadOf(counted) : undefined});
      graph.trunks.push([from, to]);
    } else if (link.kind === 'trunk' && link.ports.length === 1 && link.foreign.length === 1) {
      graph.edges.push({id: first, from: deviceOf(first), to: addForeign(graph, link, link.foreign[0]), ports: link.ports, ...standing(link, first)});
    } else {
      addSharedLink(graph, link);
    }
  }
  for (const node of graph.nodes.values()) node.roots = trees.items.filter((tree) => tree.rootDevice === node.id).map((tree) => tree.number);
  // The lists are read one after another, so a link may name a switch that has just come or gone.
  graph.edges = graph.edges.filter((edge) => graph.nodes.has(edge.from) && graph.nodes.has(edge.to))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  return graph;
}

/**
 * What is drawn over the campus. `ports` gives the style of each lit port, `notes` the text at a switch, and `down` the
 * ports that a trace supposes down. Real frames took the `hops`, `reached` some ports, and left the plan at the `marks`.
 */
export const noHighlight = () => ({ports: new Map(), notes: new Map(), down: new Set(), hops: [], reached: new Set(), marks: [], old: {}});

export function labelHighlight(label) {
  const ports = [...label.branches.flatMap((branch) => [branch.parent, branch.child]), ...label.endpoints.map((end) => end.port)];
  return {...noHighlight(), ports: new Map(ports.map((port) => [port, {}]))};
}

function addPlan(highlight, {answer, down, old}) {
  highlight.down = new Set(down);
  highlight.old.plan = Boolean(old);
  for (const {action, port, device, peer, alternative} of answer.steps) {
    if (action === 'drop' || action === 'punt') {
      highlight.notes.set(device, action === 'drop' ? {text: `✕ ${port ? `port ${numberOf(port)}` : 'dropped'}`, kind: 'down'} : {text: 'slow path', kind: 'shut'});
    } else if (port) {
      highlight.ports.set(port, {direction: action === 'ingress' ? 'in' : 'out', alternative});
      if (peer) highlight.ports.set(peer, {direction: 'in', alternative});
    }
  }
}

function addFrames(highlight, {answer: {paths = [], floods = [], planned = [], differences}, old}) {
  highlight.old.frames = old;
  highlight.marks = differences.map((difference, index) => ({...difference, number: index + 1}));
  highlight.hops = [...new Map([...paths, ...floods].flatMap((way) => way.hops).map((hop) => [`${hop.port} ${hop.peer}`, hop])).values()];
  // The plan of an old ping may no longer be the plan.
  for (const {port, peer} of old ? [] : planned.filter((hop) => !highlight.ports.has(hop.port))) {
    highlight.ports.set(port, {direction: 'out'}).set(peer, {direction: 'in'});
  }
  highlight.reached = new Set(floods.flatMap((flood) => [flood, ...flood.endpoints.filter((end) => end.copies > 0)]).map((end) => end.port));
}

/** The plan's trace and the real frames, of which either may be missing. */
export function traceHighlight({plan, frames}) {
  const highlight = noHighlight();
  if (plan) addPlan(highlight, plan);
  if (frames) addFrames(highlight, frames);
  return highlight;
}
