// Turns the API's views into nodes, edges and stubs. A stub is a port with a link of its own.
import {short} from './names.js';
import {deviceOf, numberOf} from './parts.js';

/** Past this count, a bond has no node, and its members are stubs. */
const BONDS_UP_TO = 24;
const MEMBER_KINDS = {distributing: 'forwarding', collecting: 'standby', standby: 'standby', down: 'down'};

/** A port's state on its link: the CSS class of its line, and the seconds until it may forward. */
function standing(link, port) {
  if (link.down) return {kind: 'down'};
  const own = link.forwarders.filter((forwarder) => forwarder.port === port);
  const shut = own.filter((forwarder) => forwarder.state !== 'forwarding');
  const secondsLeft = Math.max(0, ...shut.map((forwarder) => forwarder.secondsLeft ?? 0));
  if (shut.length) return {kind: 'shut', secondsLeft};
  if (own.length) return {kind: 'forwarding'};
  return {kind: link.carriesTrill ? 'trunk' : 'standby'};
}

const caption = (name) => (name.length > 9 ? `…${name.slice(-7)}` : name);

function addBond(graph, lag, linkOf, asNode) {
  const id = `lag ${lag.name}`;
  if (asNode) graph.nodes.set(id, {id, kind: 'bond', name: lag.partner ? 'LACP' : caption(lag.name), lag: lag.name, title: `Bond ${lag.name}`});
  for (const {port, state} of lag.members) {
    const gate = linkOf.has(port) && standing(linkOf.get(port), port);
    const look = {member: true, ...(gate.secondsLeft ? gate : {kind: MEMBER_KINDS[state]})};
    if (asNode) graph.edges.push({id: `${id} ${port}`, from: deviceOf(port), to: id, ports: [port], ...look});
    else if (graph.nodes.has(deviceOf(port))) graph.stubs.push({id: port, at: deviceOf(port), ...look});
  }
}

function addSharedLink(graph, link) {
  const id = `link ${link.id}`;
  graph.nodes.set(id, {id, kind: 'lan', name: 'LAN', link: link.id, title: `LAN on ${short(link.ports.join(', '))}`});
  for (const port of link.ports) {
    graph.edges.push({id: port, from: deviceOf(port), to: id, ports: [port], ...standing(link, port)});
  }
  for (const {systemId, mac} of link.foreign) {
    graph.nodes.set(systemId, {id: systemId, kind: 'foreign', name: systemId.slice(-9), link: link.id, title: `Foreign RBridge ${systemId}`});
    graph.edges.push({id: `${link.id} ${mac}`, from: systemId, to: id, ports: [], kind: 'standby'});
  }
}

export function buildGraph({rbridges, links, lags, trees}) {
  const graph = {nodes: new Map(), edges: [], stubs: []};
  for (const {device, name, state, drained, nickname} of rbridges.items) {
    const roots = trees.items.filter((tree) => tree.rootDevice === device).map((tree) => tree.number);
    const condition = state === 'up' && drained ? 'drained' : state;
    const title = `${name ? `${name}, ` : ''}${device}, nickname ${nickname}, ${condition}`;
    graph.nodes.set(device, {id: device, kind: 'rbridge', name: caption(short(device).replace(/^device:/, '')), device, condition, roots, title});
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
      const edge = {id: link.ports.join(' '), from: deviceOf(first), to: deviceOf(second), ports: link.ports};
      const idle = link.down ? 'down' : 'shut';
      graph.edges.push({...edge, kind: link.carriesTrill ? 'trunk' : idle});
    } else {
      addSharedLink(graph, link);
    }
  }
  // The lists are read one after another, so a link may name a switch that has just come or gone.
  graph.edges = graph.edges.filter((edge) => graph.nodes.has(edge.from) && graph.nodes.has(edge.to))
    .sort((a, b) => (a.id < b.id ? -1 : 1));
  return graph;
}

/** What to highlight for a label. `ports` gives the style of each port, and `notes` the text of each switch. */
export function labelHighlight(label) {
  const ports = [...label.branches.flatMap((branch) => [branch.parent, branch.child]), ...label.endpoints.map((end) => end.port)];
  return {ports: new Map(ports.map((port) => [port, {}])), notes: new Map(), down: new Set()};
}

export function traceHighlight({steps, down}) {
  const highlight = {ports: new Map(), notes: new Map(), down: new Set(down)};
  for (const {action, port, device, alternative} of steps) {
    if (action === 'drop' || action === 'punt') {
      highlight.notes.set(device, action === 'drop' ? {text: `✕ ${port ? `port ${numberOf(port)}` : 'dropped'}`, kind: 'down'} : {text: 'slow path', kind: 'shut'});
    } else if (port) {
      highlight.ports.set(port, {direction: action === 'ingress' ? 'in' : 'out', alternative});
    }
  }
  return highlight;
}
