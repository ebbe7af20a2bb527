// Small pieces that several panels use.
import {h} from './dom.js';
import {byName, portName, short} from './names.js';
import {state, update} from './state.js';

/** Lists show this many items; a search or a selection finds the rest. */
export const PAGE = 200;
/** The size of a page of those lists that can be turned. */
export const SHORT_PAGE = 50;

const TONES = {
  good: ['forwarding', 'up', 'INSTALLED', 'healthy', 'egress', 'distributing'],
  warn: ['inhibited', 'waiting', 'syncing', 'drained', 'INSTALLING', 'ABSENT', 'unconfirmed', 'degraded', 'damped', 'punt', 'inhibition', 'limit', 'flap', 'collecting', 'standby'],
  bad: ['conflict', 'lost', 'fenced', 'FAILED', 'down', 'drop'],
  accent: ['ingress', 'forward'],
};

export const deviceOf = (port) => port.slice(0, port.lastIndexOf('/'));
export const numberOf = (port) => port.slice(port.lastIndexOf('/') + 1);

export const count = (number, noun) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
export const empty = (text) => h('p.empty', text);

/** A switch or a port. A port's name follows its number. */
export function id(text, name = portName(text)) {
  return [h('code', {title: text}, short(text)), name && [' ', h('span.faint.port-name', name)]];
}

export function pill(word, tone = Object.keys(TONES).find((name) => TONES[name].includes(word))) {
  return h('span.pill', {class: tone}, word);
}

export function table(headings, rows) {
  return h('table', h('thead', h('tr', headings.map((heading) => h('th', {scope: 'col'}, heading)))),
    h('tbody', rows.map((cells) => h('tr', cells.map((cell) => h('td', cell))))));
}

export function more(shown, total, advice) {
  return total > shown && h('p.faint', `The first ${shown} of ${total.toLocaleString('en')}. ${advice}`);
}

/** Buttons that turn the pages of a list, whose offset is `state[name]`. */
export function pager(name, total) {
  const offset = state[name];
  const turn = (text, to, possible) => h('button', {type: 'button', disabled: !possible, onclick: () => update({[name]: to})}, text);
  const figure = (number) => Math.min(number, total).toLocaleString('en');
  return (offset > 0 || total > SHORT_PAGE) && h('div.row', {'data-key': 'pager'},
    h('span.faint.grow', `${figure(offset + 1)} to ${figure(offset + SHORT_PAGE)} of ${figure(total)}`),
    turn('Previous', Math.max(0, offset - SHORT_PAGE), offset > 0), turn('Next', offset + SHORT_PAGE, offset + SHORT_PAGE < total));
}

export function labelButton(label) {
  return h('button.link', {type: 'button', title: 'Highlight on the map', onclick: () => update({label, trace: null})}, label);
}

/** A button that viewers see but cannot press. */
export function adminButton(text, onclick, name = text) {
  const title = state.admin ? undefined : 'This needs the admin role';
  return h('button', {type: 'button', onclick, title, 'aria-label': name, disabled: !state.admin}, text);
}

/** A labelled input that keeps `form[name]` up to date. */
export function field(caption, form, name, attributes = {}) {
  const oninput = (event) => { form[name] = event.target.value; };
  return h('label.field', caption, h('input', {name, value: form[name], autocomplete: 'off', oninput, ...attributes}));
}

/** Typing also applies `reset` to the state. */
export function search(name, placeholder, reset = {}) {
  const oninput = (event) => update({[name]: event.target.value, ...reset});
  return h('input', {type: 'search', placeholder, 'aria-label': placeholder, value: state[name], oninput});
}

/** Suggestions for an input whose list attribute is `listId`. */
export function portList(listId, wanted) {
  const ports = state.data.links.items.filter(wanted).flatMap((link) => link.ports).slice(0, 10 * PAGE);
  return h('datalist', {id: listId}, ports.map((port) => h('option', {value: byName(port), label: short(port)})));
}

export function failure(error) {
  const lines = error.fields?.map((bad) => `${bad.path}${bad.value ? ` = ${bad.value}` : ''}: ${bad.cause}`);
  return h('div.error', {role: 'alert'}, (lines ?? [error.message]).map((line) => h('p', short(line))));
}
