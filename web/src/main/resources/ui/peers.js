// What IS-IS knows of foreign RBridges: the adjacencies, the routes to them, and the link-state database.
import {h} from './dom.js';
import {inWords} from './names.js';
import {figure, id, nothing, pageOf, pager, pill, table} from './parts.js';
import {timed} from './state.js';

/** An LSP ages, and a distant RBridge changes its own, with no word from the stream. */
const READ_MS = 5000;
/** One LSP can list hundreds of neighbours or ranges. */
const LISTED = 8;
const STATES = {detect: ['detect', 'warn'], two_way: ['two-way', 'warn'], report: ['report', 'good']};

const flags = (words) => Object.entries(words).filter(([, tone]) => tone).map(([word, tone]) => [' ', pill(word, tone)]);
const some = (texts) => texts.slice(0, LISTED).join(', ') + (texts.length > LISTED ? ` and ${figure(texts.length - LISTED)} more` : '');
const rbridge = ({systemId, nickname}) => [h('code', systemId), nickname !== undefined && h('p.faint', `nickname ${nickname}`)];

function neighbourRows(each) {
  const {port, mac, state, drb, mtu, carriesData, reason} = each;
  const standing = [pill(...STATES[state]), flags({DRB: drb && 'neutral', 'carries data': carriesData && 'good'}), mtu > 0 && h('p.faint', `MTU ${mtu}`)];
  return [[id(port), [rbridge(each), h('p.faint', h('code', mac.toLowerCase()))], standing], reason && {wide: h('p.faint', inWords(reason))}];
}

function routeRows(each) {
  const {device, distance, nextHops, overloaded, singleTag} = each;
  return [[id(device), [rbridge(each), flags({overloaded: overloaded && 'warn', 'single-tag': singleTag && 'neutral'})], figure(distance),
    nextHops.map((port) => h('p', id(port)))]];
}

function lspRows({id: name, scope, own, sequence, lifetime, overloaded, reachable, nicknames, neighbours, interests}) {
  const marks = flags({ours: own && 'accent', [scope]: scope !== 'level-1' && 'neutral', overloaded: overloaded && 'warn', unreachable: !reachable && 'warn'});
  const metrics = Object.entries(neighbours).map(([neighbour, metric]) => `${neighbour} (${figure(metric)})`);
  const contents = Object.entries({Nicknames: nicknames, Neighbours: metrics, 'VLANs and labels': interests})
    .filter(([, items]) => items.length).map(([what, items]) => h('p.faint', `${what}: ${some(items)}`));
  return [[[h('code', name), marks], figure(sequence), lifetime ? `${figure(lifetime)} s` : 'purged'], contents.length > 0 && {wide: contents}];
}

/** By the last part of each list's route. */
const LISTS = {
  neighbours: {title: 'Neighbours', headings: ['Port', 'RBridge', 'State'], rows: neighbourRows, none: 'No port hears a foreign RBridge.'},
  routes: {title: 'Foreign routes', headings: ['From', 'To', 'Distance', 'Next hops'], rows: routeRows, none: 'No route leads to a foreign RBridge.'},
  database: {title: 'Database', headings: ['LSP', 'Sequence', 'Lifetime'], rows: lspRows, none: 'The database is empty.'},
};

export const peers = {
  title: 'Peers',
  reads: () => timed(Object.fromEntries(Object.keys(LISTS).map((list) => [`isis ${list}`, [`isis/${list}`, pageOf(`isis ${list}`)]])), READ_MS),
  draw: (data) => Object.entries(LISTS).map(([list, {title, headings, rows, none}]) => {
    const name = `isis ${list}`;
    const page = data[name];
    return h(`section.card.${list}`, h('h2', title),
      page?.items.length ? table(headings, page.items.flatMap(rows).filter(Boolean)) : nothing(name, none), page && pager(name, page.total));
  }),
};
