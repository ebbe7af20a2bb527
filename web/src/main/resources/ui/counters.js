// The frames and drops of the ports, the trunks and the tenants.
import {h} from './dom.js';
import {inWords, short} from './names.js';
import {button, count, figure, id, labelButton, nothing, pageOf, pager, pill, rate, scaled, search, searched, table} from './parts.js';
import {placeFilter, portNameFilter} from './search.js';
import {state, timed, updatePanel} from './state.js';

/** Each list's route, its fixed parameters, its headings, and what it says when it is empty. */
const LISTS = {
  Ports: {path: 'ports', headings: ['Port', 'In', 'Out'], none: 'No port matches.'},
  Drops: {path: 'ports', drops: true, headings: ['Port', 'In', 'Out'], none: 'No such port has dropped a frame.'},
  Trunks: {path: 'trunks', headings: ['Trunk', 'Towards the first port', 'From the first port'], none: 'No trunk matches.'},
  Tenants: {path: 'tenants', headings: ['Tenant', 'In', 'Out'], none: 'No tenant has that name.'},
};

let shown = 'Ports';

/** What is not counted gets a dash, and never a zero. */
function amount(counted, speed) {
  if (!counted) return h('span.faint', {title: 'This is not counted'}, '–');
  const {frames, bytes, frameRate, byteRate} = counted;
  const share = speed > 0 && ` · ${Math.round(800 * byteRate / speed)} %`;
  return [h('p.amount', rate(8 * byteRate), share), h('p.amount.faint', scaled(frameRate, 'frames/s')),
    h('p.amount.faint', {title: `${figure(bytes)} bytes`}, `${count(frames, 'frame')} · ${scaled(bytes, 'B')}`)];
}

function drop({reason, message, frames, frameRate, secondsAgo, expected}) {
  const isNow = frameRate > 0;
  const time = isNow ? `${scaled(frameRate, 'frames/s')} now` : `the last ${figure(Math.round(secondsAgo))} s ago`;
  return h('p.drop', pill(reason, expected ? 'neutral' : isNow ? 'bad' : 'warn'), ' ', inWords(message), h('span.faint', ` · ${count(frames, 'frame')}, ${time}`));
}

function rows(item) {
  const place = item.name === undefined
    ? [h('p', id(item.port, item.portName)), item.peer && h('p', id(item.peer, item.peerName))]
    : [h('p', item.name), item.label && labelButton(item.label)];
  const key = item.name ?? item.port;
  return [{key, cells: [place, amount(item.in, item.speed), amount(item.out, item.speed)]}, item.drops.length > 0 && {key: `${key} drops`, wide: item.drops.map(drop)}];
}

function filter() {
  const text = searched('counters');
  if (shown === 'Tenants') return {name: text};
  const {label, ...place} = placeFilter(text) ?? portNameFilter(text) ?? {device: text || state.selected?.device};
  return label ? {device: text} : place;
}

export const counters = {
  title: 'Counters',
  reads() {
    const {path, drops} = LISTS[shown];
    return timed({[`counters of ${shown}`]: [`counters/${path}`, {...filter(), drops, ...pageOf(`counters ${shown}`)}]});
  },
  draw(data) {
    const name = `counters of ${shown}`;
    const page = data[name];
    const choose = (list) => button(list, () => {
      if ((list === 'Tenants') !== (shown === 'Tenants')) delete state.searches.counters;
      shown = list;
      updatePanel();
    }, {'aria-pressed': String(list === shown), 'aria-label': `Counters of ${list.toLowerCase()}`});
    const chosen = shown !== 'Tenants' && !searched('counters') && state.selected?.device;
    return [h('div.row', Object.keys(LISTS).map(choose)),
      search('counters', shown === 'Tenants' ? 'One tenant, by its whole name' : 'One switch or port'),
      chosen && h('p.faint', `Only ${short(chosen)}, which is chosen on the map.`),
      page?.items.length ? h('div.counters', table(LISTS[shown].headings, page.items.flatMap(rows).filter(Boolean))) : nothing(name, LISTS[shown].none),
      page && pager(`counters ${shown}`, page.total),
      h('p.faint', 'The counts follow ONOS’s polls of the switches, so they are 5 to 10 s behind.')];
  },
};
