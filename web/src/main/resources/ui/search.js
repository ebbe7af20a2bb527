// Reads what is typed into a search box: a switch, a port, a label or an address, in any usual spelling.
import {portName, switchName, withoutZeros} from './names.js';
import {state} from './state.js';

/** Open vSwitch gives a datapath ID as 16 digits, and other tools give it after 0x or with colons. */
function deviceId(text) {
  const digits = /^(?:of:|dpid:|0x)+([\da-f]{1,16})$/.exec(text)?.[1]
    ?? /^(?:of:|dpid:)?([\da-f]{16}|[\da-f]{2}(?:[:-][\da-f]{2}){7})$/.exec(text)?.[1];
  return digits && `of:${digits.replace(/[:-]/g, '').padStart(16, '0')}`;
}

/** The ID of the switch that the text means. */
export function switchOf(typed) {
  const text = typed.trim().toLowerCase();
  const known = state.data?.rbridges.items.find(({device, name}) => [text, `device:${text}`].includes(device) || name === text);
  return known?.device ?? (/^0x[\da-f]{12}$/.test(text) ? undefined : deviceId(text));
}

/** A port as the API takes it, however its switch is spelt. */
export function portOf(typed) {
  const text = typed.trim();
  const slash = text.indexOf('/');
  const device = slash > 0 && deviceId(text.slice(0, slash).trim().toLowerCase());
  return device ? withoutZeros(device) + text.slice(slash) : text;
}

/** The API's filter for a switch, a port or a label, if the text is one. Two groups of a MAC address are no label. */
export function placeFilter(text) {
  if (text.includes('/')) return {port: portOf(text)};
  if (switchOf(text)) return {device: switchOf(text)};
  return /^((0|[1-9]\d{0,3})\.(0|[1-9]\d{0,3})|vlan:\d+)$/i.test(text) ? {label: text.toLowerCase()} : null;
}

/** The API's filter for the ports that have this name, on any switch. */
export function portNameFilter(text) {
  return state.data?.ports.items.some(({name}) => name === text) ? {port: `*/(${text})`} : null;
}

/** Tests a switch or a port, given by ID, against the text. A whole switch or port finds only itself. */
export function finder(typed) {
  const text = portOf(typed).toLowerCase();
  const slash = text.indexOf('/');
  const device = switchOf(slash < 0 ? text : text.slice(0, slash));
  const rest = slash < 0 ? '' : text.slice(slash + 1).replace(/^\(|\)$/g, '');
  return (place) => {
    const cut = place.lastIndexOf('/');
    const [owner, number] = cut < 0 ? [place, ''] : [place.slice(0, cut), place.slice(cut + 1)];
    const name = portName(place)?.toLowerCase() ?? '';
    if (device) return owner === device && (/^\d+$/.test(rest) ? number === rest : name.includes(rest));
    return [place, withoutZeros(place), `${switchName(owner) ?? ''}/${number}`, name].some((spelling) => spelling.toLowerCase().includes(text));
  };
}
