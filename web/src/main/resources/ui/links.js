// The links, the bonds and the switches: the panels that list what the map draws.
import {actionButton} from './actions.js';
import {h} from './dom.js';
import {inWords, short} from './names.js';
import {adminButton, button, count, deviceOf, empty, id, numberOf, pager, pill, search, searched, slice, table} from './parts.js';
import {preview} from './preview.js';
import {finder} from './search.js';
import {state, update} from './state.js';

const TIMERS = {drb: 'DRB timer', root_change: 'root change', vlan: 'VLAN timer'};

const because = (reason) => reason && h('p.faint', inWords(reason));

function why({timer, secondsLeft, reason}) {
  return [timer && [h('span.countdown', `${Math.ceil(secondsLeft)} s`), ` ${TIMERS[timer]}`], because(reason)];
}

export function lagButton(lag) {
  const onclick = () => update({selected: {id: `lag ${lag}`, lag, title: `Bond ${lag}`}, tab: 'lags'});
  return h('button.link', {type: 'button', title: 'Show the bond', onclick}, lag);
}

/** The ports outside trunks that are down. */
export function downPorts({links}) {
  return links.items.filter((link) => link.kind !== 'trunk').flatMap((link) => link.members.filter((member) => member.state === 'down'));
}

/** Only what has no carrier can be dismissed. The ports of a switch that is gone leave with it. */
export function dismissButton(port) {
  const path = `links/${encodeURIComponent(deviceOf(port))}/${numberOf(port)}`;
  return actionButton('Dismiss', 'DELETE', path, `Dismiss ${short(port)}`);
}

/** A row for each state of each port, and one for the VLANs that none of them serves. */
function portRows(link, ports) {
  const rows = link.members.flatMap(({port, state: standing, reason}) => {
    const {edge, lag, role, vlans} = ports.get(port) ?? {};
    const place = [id(port), edge && [' ', pill('edge')], lag && [' ', lagButton(lag)], port === link.drb && link.kind === 'lan' && [' ', pill('DRB')]];
    const own = standing === 'down' ? [] : link.forwarders.filter((forwarder) => forwarder.port === port);
    const detail = (forwarder) => (forwarder.state === 'forwarding' ? standing === 'forwarding' && link.kind === 'lan' && because(reason) : why(forwarder));
    return own.length
      ? own.map((forwarder) => [place, forwarder.vlans, pill(forwarder.state), detail(forwarder)])
      : [{key: port, cells: [place, h('span.faint', vlans), pill(standing), [because(reason), role === 'down' && dismissButton(port)]]}];
  });
  const others = link.forwarders.filter(({port}) => !port);
  return [...rows, ...others.map((each) => [each.nickname ? `nickname ${each.nickname}` : link.kind === 'edge' && id(link.id), each.vlans, pill(each.state), why(each)])];
}

const PORT_HEADINGS = ['Port', 'VLANs', 'State', ''];

function lanCard(link, ports) {
  const down = link.members.filter((member) => member.state === 'down').length;
  return h('section.card.lan', {'data-key': link.id},
    h('div.row', h('h2', 'LAN'), h('span.faint.grow', count(link.ports.length, 'port'), link.drb && !link.ports.includes(link.drb) && ` · foreign DRB ${link.drb}`),
      link.down ? pill('down') : down > 0 && pill(`${down} down`, 'bad')),
    link.foreign.map((other) => h('p', 'Foreign RBridge ', h('code', other.systemId), other.twoWay ? '' : ', which does not hear us')),
    link.mappedVlans.map((vlans) => h('p.error', `This LAN maps VLANs ${vlans} into each other.`)),
    table(PORT_HEADINGS, portRows(link, ports)));
}

function trunkRow(link) {
  const idle = link.down ? pill('down') : pill('not carrying', 'warn');
  const cause = link.members.find((member) => member.state === 'down') ?? link.members.find((member) => member.state === 'shut');
  const detail = !link.carriesTrill && [cause && because(`${cause.port}: ${cause.reason}`), link.down && dismissButton(link.ports[0])];
  const ends = [link.ports.map((port) => h('p', id(port))), link.foreign.map(({systemId}) => h('p', 'Foreign RBridge ', h('code', systemId)))];
  return {key: link.id, cells: [ends, link.carriesTrill ? pill('up') : idle, detail]};
}

function isTroubled(link) {
  if (link.kind === 'trunk') return !link.carriesTrill;
  return link.members.some((member) => member.state === 'down') || link.forwarders.some(({state: gate}) => gate !== 'forwarding' && gate !== 'foreign');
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
  return h('section.card.chosen', {'data-key': 'selection'},
    h('div.row', h('h2.grow', rbridge ? [rbridge.name && `${rbridge.name} · `, rbridge.device] : state.selected.title), rbridge && drainButton(rbridge),
      button('Show all', () => update({selected: null}))),
    rbridge && h('p.faint', condition(rbridge), ` nickname ${rbridge.nickname} · ${count(rbridge.trunks, 'trunk')} · ${count(rbridge.labels, 'label')}`));
}

/** A selection on the map takes the place of the search, and has pages of its own. */
const heading = (data, list, placeholder) => (state.selected ? selection(data) : search(list, placeholder));
const pagesOf = (list) => `${list} ${state.selected?.id ?? ''}`;

export const links = {
  title: 'Links',
  draw(data) {
    const {selected} = state;
    const members = data.lags.items.find(({name}) => name === selected?.lag)?.members.map((member) => member.port) ?? [];
    const chosen = selected ? (port) => port === selected.link || deviceOf(port) === selected.device || members.includes(port) : finder(searched('links'));
    const all = data.links.items.filter((link) => [link.id, ...link.ports].some(chosen)).sort((a, b) => isTroubled(b) - isTroubled(a));
    const ports = new Map(data.ports.items.map((each) => [each.port, each]));
    const drawers = {
      lan: (some) => some.map((link) => lanCard(link, ports)),
      edge: (some) => h('section.card.edges', table(PORT_HEADINGS, some.flatMap((link) => portRows(link, ports)))),
      trunk: (some) => h('section.card.trunks', table(['Trunk', 'State', ''], some.map(trunkRow))),
    };
    const hasTrouble = (kind) => all.some((link) => link.kind === kind && isTroubled(link));
    const part = (kind) => {
      const some = all.filter((link) => link.kind === kind);
      const list = pagesOf(`links ${kind}`);
      return some.length > 0 && [drawers[kind](slice(list, some)), pager(list, some.length)];
    };
    return [heading(data, 'links', 'Search by switch or port'), !all.length && empty(data.links.total ? 'No link matches.' : 'No port is up.'),
      Object.keys(drawers).sort((a, b) => hasTrouble(b) - hasTrouble(a)).map(part)];
  },
};

function lagCard({name, partner, forwarding, members}) {
  const note = ({designated, reason}) => because([designated && 'designated forwarder', reason].filter(Boolean).join('; '));
  const standing = (member) => pill(member.state, member.state === 'standby' ? 'warn' : undefined);
  return h('section.card', {'data-key': name},
    h('div.row', h('h2.grow', name), pill(partner ? 'LACP' : 'static')),
    h('p.faint', forwarding ? `Forwards VLAN ${forwarding}` : 'Forwards nothing', partner && [' · partner ', h('code', partner.toLowerCase())]),
    table(['Member', 'State', ''], members.map((member) => [id(member.port), standing(member), note(member)])));
}

export const lags = {
  title: 'Bonds',
  draw(data) {
    const {selected} = state;
    const text = searched('lags').toLowerCase();
    const digits = (address) => address.toLowerCase().replace(/[:. -]/g, '');
    const found = finder(text);
    const chosen = ({name, partner, members}) => (selected
      ? name === selected.lag || members.some(({port}) => deviceOf(port) === selected.device)
      : name.toLowerCase().includes(text) || (partner && digits(partner).includes(digits(text))) || members.some(({port}) => found(port)));
    const isWhole = ({members}) => members.every((member) => member.state === 'distributing');
    const all = data.lags.items.filter(chosen).sort((a, b) => isWhole(a) - isWhole(b));
    const none = data.lags.total ? 'No bond matches.' : 'No bond. Ports form one when they have the same LACP partner, or the same "lag".';
    return [heading(data, 'lags', 'Search by name, partner, switch or port'), !all.length && empty(none),
      slice(pagesOf('lags'), all).map(lagCard), pager(pagesOf('lags'), all.length)];
  },
};

export const rbridges = {
  title: 'RBridges',
  draw({rbridges: {items}}) {
    const text = searched('rbridges');
    const found = finder(text);
    const all = items.filter(({device, nickname}) => found(device) || String(nickname) === text).sort((a, b) => (a.state === 'up') - (b.state === 'up'));
    const choose = (device) => h('button.link', {type: 'button', title: device, onclick: () => update({selected: {id: device, device}, tab: 'links'})}, short(device));
    const row = (each) => ({key: each.device, cells: [choose(each.device), each.nickname, condition(each), each.trunks, each.labels, drainButton(each)]});
    return [search('rbridges', 'Search by name, ID or nickname'),
      all.length ? table(['Switch', 'Nickname', 'State', 'Trunks', 'Labels', ''], slice('rbridges', all).map(row)) : empty(items.length ? 'No switch matches.' : 'No switch has connected.'),
      pager('rbridges', all.length)];
  },
};
