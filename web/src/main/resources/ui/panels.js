// The stations, the alerts and the events.
import {h} from './dom.js';
import {dismissButton, downPorts, lagButton} from './links.js';
import {described, inWords, short} from './names.js';
import {PAGE, empty, id, labelButton, more, nothing, pageOf, pager, pill, search, searched, table, when} from './parts.js';
import {placeFilter, portNameFilter, portOf, switchOf} from './search.js';
import {timed} from './state.js';

/** The stream does not tell of a station's age. */
const AGES_MS = 5000;

export const stations = {
  title: 'Stations',
  reads() {
    const text = searched('stations');
    return timed({stations: ['stations', {...pageOf('stations'), ...(placeFilter(text) ?? portNameFilter(text) ?? {mac: text})}]}, AGES_MS);
  },
  draw({stations: found}) {
    const age = (station) => (station.secondsLeft === undefined ? 'static' : `${Math.ceil(station.secondsLeft)} s`);
    const rows = found?.items.map((station) => [h('code.address', station.mac.toLowerCase()), labelButton(station.label),
      station.lag ? lagButton(station.lag) : id(station.port, station.portName), station.vlan,
      [age(station), station.damped && [' ', pill('damped')]]]);
    const none = searched('stations') ? 'No station matches.' : 'No station is known. One is learned from its first frame.';
    return [search('stations', 'Search by MAC address, label, switch or port'),
      rows?.length ? table(['Address', 'Label', 'Port or bond', 'VLAN', 'Ages out in'], rows) : nothing('stations', none),
      found && pager('stations', found.total)];
  },
};

export const faults = ({status, conflicts}) => status.problems.length + conflicts.total;

export const alerts = {
  title: 'Alerts',
  badge: (data) => faults(data) + downPorts(data).length,
  draw(data) {
    const {status, conflicts, ports} = data;
    const down = downPorts(data);
    const unplugged = new Set(ports.items.filter(({role}) => role === 'down').map(({port}) => port));
    const cards = [
      conflicts.items.map(({vlan, labels, announcedBy, endpoints}) => h('section.card',
        h('div.row', pill('conflict'), h('h2', `VLAN ${vlan}`)),
        h('p', short(`Single-tag ${announcedBy.join(', ')} announces it, so labels ${labels.join(', ')} are out of service.`)),
        h('div.chips', endpoints.slice(0, PAGE).map((end) => pill(`${described(end.port)} VLAN ${end.vlan}`))))),
      status.problems.slice(0, PAGE).map(({code, subject, message}) => h('section.card', h('div.row', pill(code, 'bad'), h('span.grow', id(subject))), h('p', inWords(message)))),
      more(PAGE, status.problems.length, '"trillctl doctor" lists them all.'),
      down.slice(0, PAGE).map(({port, reason}) => h('section.card', {'data-key': port},
        h('div.row', pill('port down', 'warn'), h('span.grow', id(port)), unplugged.has(port) && dismissButton(port)), h('p', `It faced stations, and now ${reason}.`))),
      more(PAGE, down.length, 'Links lists all ports that are down.'),
      status.waitingFor.slice(0, PAGE).map((sentence) => h('p', pill('waiting'), ' ', inWords(sentence))),
    ].flat().filter(Boolean);
    return cards.length ? cards : empty('No conflicts and no problems.');
  },
};

/** A word such as login=ann is a filter of the API. The other words name an object. */
function eventFilter(text) {
  const filter = {};
  const object = text.replace(/\b(login|action|kind|version)=(\S*)/g, (word, name, value) => {
    filter[name] = value;
    return '';
  }).trim();
  return {...filter, object: switchOf(object) ?? portOf(object)};
}

function eventRow({id: key, time, kind, subject, message, object, action, login, version}) {
  const [, type, name] = /^(\w+):(.+)$/s.exec(object ?? '') ?? [];
  const facts = [type ? `${type} ${short(name)}` : kind, login && `by ${login}`, version !== undefined && `version ${version}`];
  return {key, cells: [when(time), pill(action ?? kind), [h('p', id(subject), ' ', inWords(message)), h('p.faint', facts.filter(Boolean).join(' · '))]]};
}

export const events = {
  title: 'Events',
  reads: () => ({events: ['events', {...eventFilter(searched('events')), ...pageOf('events')}]}),
  draw({events: log}) {
    return [search('events', 'Search by tenant, switch or port, or login=NAME, action=WORD'),
      log?.items.length ? table(['Time', 'Action', 'Event'], log.items.map(eventRow)) : nothing('events', searched('events') ? 'No event matches.' : 'Nothing has happened yet.'),
      log && pager('events', log.total)];
  },
};
