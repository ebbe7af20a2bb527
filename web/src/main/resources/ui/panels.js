// The panels that mostly read. Each names what it needs beyond the map's data, and draws it.
import {h} from './dom.js';
import {short} from './names.js';
import {PAGE, adminButton, count, deviceOf, empty, id, labelButton, more, pill, search, table} from './parts.js';
import {preview} from './preview.js';
import {state, update} from './state.js';

const TIMERS = {drb: 'DRB timer', root_change: 'root change', vlan: 'VLAN timer'};

function why({timer, secondsLeft, reason}) {
  if (!timer) return h('span.faint', short(reason ?? ''));
  return [h('span.countdown', `${Math.ceil(secondsLeft)} s`), ` ${TIMERS[timer]}`, reason && h('p.faint', short(reason))];
}

const portNames = (link) => link.ports.map((port, index) => [index > 0 && ' · ', id(port)]);

function lagButton(lag) {
  const onclick = () => update({selected: {id: `lag ${lag}`, lag, title: `Bond ${lag}`}, tab: 'lags'});
  return h('button.link', {type: 'button', title: 'Show the bond', onclick}, lag);
}

/** A link on which there is a choice of forwarder. */
function lanCard(link) {
  const who = ({port, nickname}) => (port ? id(port) : nickname && `nickname ${nickname}`);
  return h('section.card', {'data-key': link.id},
    h('div.row', h('h2', 'LAN'), h('span.grow', portNames(link)), link.drb && h('span.faint', 'DRB ', id(link.drb))),
    link.foreign.map((other) => h('p', 'Foreign RBridge ', h('code', other.systemId), other.twoWay ? '' : ', which does not hear us')),
    link.mappedVlans.map((vlans) => h('p.error', `This LAN maps VLANs ${vlans} into each other.`)),
    table(['VLANs', 'Forwarder', 'Gate', ''],
      link.forwarders.map((forwarder) => [forwarder.vlans, who(forwarder), pill(forwarder.state), why(forwarder)])));
}

function edgeTable(edges) {
  const ports = new Map(state.data.ports.items.map((each) => [each.port, each]));
  const where = ({edge, lag} = {}) => [edge && [' ', pill('edge')], lag && [' ', lagButton(lag)]];
  const rows = edges.flatMap((link) => link.forwarders.map((forwarder) => [[portNames(link), where(ports.get(link.id))], forwarder.vlans, pill(forwarder.state), why(forwarder)]));
  return h('section.card', {'data-key': 'edges'}, table(['Port', 'VLANs', 'Gate', ''], rows));
}

function trunkTable(trunks) {
  const idle = (link) => (link.down ? pill('down') : pill('not carrying', 'warn'));
  const rows = trunks.map((link) => [portNames(link), link.carriesTrill ? pill('up') : idle(link)]);
  return h('section.card', {'data-key': 'trunks'}, table(['Trunk', 'State'], rows));
}

function isTroubled(link) {
  return link.kind === 'trunk' ? !link.carriesTrill : link.forwarders.some(({state: gate}) => gate !== 'forwarding' && gate !== 'foreign');
}

function drainButton({device, drained}) {
  const verb = drained ? 'Restore' : 'Drain';
  const title = `${verb} ${short(device)}`;
  const path = `rbridges/${encodeURIComponent(device)}/${verb.toLowerCase()}`;
  return adminButton(verb, () => preview({title, verb, method: 'POST', path}), title);
}

const condition = (rbridge) => [pill(rbridge.state), rbridge.drained && [' ', pill('drained')], rbridge.singleTag && [' ', pill('single-tag')]];

function selection(data) {
  const rbridge = data.rbridges.items.find(({device}) => device === state.selected.device);
  const clear = h('button', {type: 'button', onclick: () => update({selected: null})}, 'Show all');
  return h('section.card.chosen', {'data-key': 'selection'},
    h('div.row', h('h2.grow', rbridge ? [rbridge.name && `${rbridge.name} · `, rbridge.device] : state.selected.title), rbridge && drainButton(rbridge), clear),
    rbridge && h('p.faint', condition(rbridge), ` nickname ${rbridge.nickname} · ${count(rbridge.trunks, 'trunk')} · ${count(rbridge.labels, 'label')}`));
}

export const links = {
  title: 'Links',
  draw(data) {
    const {selected} = state;
    const members = data.lags.items.find(({name}) => name === selected?.lag)?.members.map((member) => member.port) ?? [];
    const chosen = (link) => !selected || link.id === selected.link || link.ports.some((port) => deviceOf(port) === selected.device || members.includes(port));
    const all = data.links.items.filter(chosen).sort((a, b) => isTroubled(b) - isTroubled(a));
    const part = (kind, draw) => {
      const some = all.filter((link) => link.kind === kind);
      return some.length > 0 && [draw(some.slice(0, PAGE)), more(PAGE, some.length, 'Choose a switch on the map to see its own.')];
    };
    return [selected && selection(data), !all.length && empty('No port is up.'),
      part('lan', (lans) => lans.map(lanCard)), part('edge', edgeTable), part('trunk', trunkTable)];
  },
};

function lagCard({name, partner, forwarding, members}) {
  const note = ({designated, reason}) => h('span.faint', [designated && 'designated forwarder', reason && short(reason)].filter(Boolean).join('; '));
  return h('section.card', {'data-key': name},
    h('div.row', h('h2.grow', name), pill(partner ? 'LACP' : 'static')),
    h('p.faint', forwarding ? `Forwards VLAN ${forwarding}` : 'Forwards nothing', partner && [' · partner ', h('code', partner.toLowerCase())]),
    table(['Member', 'State', ''], members.map((member) => [id(member.port), pill(member.state), note(member)])));
}

export const lags = {
  title: 'Bonds',
  draw(data) {
    const {selected} = state;
    const chosen = ({name, members}) => !selected || name === selected.lag || members.some(({port}) => deviceOf(port) === selected.device);
    const isWhole = ({members}) => members.every((member) => member.state === 'distributing');
    const all = data.lags.items.filter(chosen).sort((a, b) => isWhole(a) - isWhole(b));
    return [selected && selection(data), !all.length && empty('No bond. Ports form one when they have the same LACP partner, or the same "lag".'),
      all.slice(0, PAGE).map(lagCard), more(PAGE, all.length, 'Choose a switch on the map to see its own.')];
  },
};

export const rbridges = {
  title: 'RBridges',
  draw({rbridges: {items}}) {
    const choose = (device) => h('button.link', {type: 'button', title: device, onclick: () => update({selected: {id: device, device}, tab: 'links'})}, short(device));
    return items.length
      ? table(['Switch', 'Nickname', 'State', 'Trunks', 'Labels', ''],
        items.map((each) => [choose(each.device), each.nickname, condition(each), each.trunks, each.labels, drainButton(each)]))
      : empty('No switch has connected.');
  },
};

/** A port has a slash and a label one dot between digits; all else is part of an address. */
function stationFilter(text) {
  if (text.includes('/')) return {port: text};
  return /^(\d{1,4}\.\d{1,4}|vlan:\d+)$/.test(text) ? {label: text} : {mac: text};
}

export const stations = {
  title: 'Stations',
  reads: () => ({stations: ['stations', {limit: PAGE, ...stationFilter(state.stationSearch.trim())}]}),
  draw({stations: found}) {
    const age = (station) => (station.secondsLeft === undefined ? 'static' : `${Math.ceil(station.secondsLeft)} s`);
    const rows = found?.items.map((station) => [h('code', station.mac.toLowerCase()), labelButton(station.label),
      station.lag ? lagButton(station.lag) : id(station.port, station.portName), station.vlan,
      [age(station), station.damped && [' ', pill('damped')]]]);
    const none = state.stationSearch ? 'No station matches.' : 'No station is known. One is learned from its first frame.';
    return [search('stationSearch', 'Search by MAC address, label or port'),
      rows && [rows.length ? table(['Address', 'Label', 'Port or bond', 'VLAN', 'Ages out in'], rows) : empty(none), more(PAGE, found.total, 'Search to find the others.')]];
  },
};

export const alerts = {
  title: 'Alerts',
  badge: ({status, conflicts}) => status.problems.length + conflicts.total,
  draw({status, conflicts}) {
    const cards = [
      conflicts.items.map(({vlan, labels, announcedBy, endpoints}) => h('section.card',
        h('div.row', pill('conflict'), h('h2', `VLAN ${vlan}`)),
        h('p', short(`Single-tag ${announcedBy.join(', ')} announces it, so labels ${labels.join(', ')} are out of service.`)),
        h('div.chips', endpoints.slice(0, PAGE).map((end) => pill(`${short(end.port)} VLAN ${end.vlan}`))))),
      status.problems.map(({code, subject, message}) => h('section.card', h('div.row', pill(code, 'bad'), id(subject)), h('p', short(message)))),
      status.waitingFor.map((sentence) => h('p', pill('waiting'), ' ', short(sentence))),
    ].flat();
    return cards.length ? cards : empty('No conflicts and no problems.');
  },
};

export const events = {
  title: 'Events',
  reads: () => ({events: ['events', {limit: PAGE}]}),
  draw({events: log}) {
    const rows = log?.items.map(({time, kind, subject, message}) => [
      h('time', {title: new Date(time).toISOString()}, new Date(time).toLocaleTimeString('en-GB')), pill(kind), [id(subject), ' ', short(message)]]);
    return rows && (rows.length ? table(['Time', 'Kind', 'Event'], rows) : empty('Nothing has happened yet.'));
  },
};
