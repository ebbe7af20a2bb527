// Small pieces that several panels use.
import {h} from './dom.js';
import {byName, inWords, portName, short} from './names.js';
import {finder} from './search.js';
import {state, update, updatePanel} from './state.js';

/** Lists show this many items; a search or a selection finds the rest. */
export const PAGE = 200;
/** The size of a page of those lists that can be turned. */
export const SHORT_PAGE = 50;

const TONES = {
  good: ['forwarding', 'up', 'INSTALLED', 'healthy', 'egress', 'distributing'],
  warn: ['inhibited', 'waiting', 'syncing', 'drained', 'INSTALLING', 'ABSENT', 'unconfirmed', 'degraded', 'damped', 'punt', 'inhibition', 'limit', 'flap', 'collecting', 'shut', 'unserved'],
  bad: ['conflict', 'lost', 'fenced', 'FAILED', 'down', 'drop', 'raised'],
  accent: ['ingress', 'forward'],
};

export const deviceOf = (port) => port.slice(0, port.lastIndexOf('/'));
export const numberOf = (port) => port.slice(port.lastIndexOf('/') + 1);

export const figure = (number) => number.toLocaleString('en');
export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? '' : 's'}`;
export const empty = (text) => h('p.empty', text);

/** A number with three significant digits and a decimal prefix, such as "1.25 MB". */
export function scaled(number, unit) {
  const rounded = Number(number.toPrecision(3));
  const step = Math.max(0, Math.min(5, Math.floor(Math.log10(rounded) / 3)));
  return `${Number((rounded / 1000 ** step).toFixed(2))} ${['', 'k', 'M', 'G', 'T', 'P'][step]}${unit}`;
}

export const rate = (bitsPerSecond) => scaled(bitsPerSecond, 'bit/s');

/** A time of day, with its date unless that is today's. */
export function when(time) {
  const date = new Date(time);
  const isToday = date.toDateString() === new Date().toDateString();
  return h('time', {title: date.toISOString()}, isToday ? date.toLocaleTimeString('en-GB') : date.toLocaleString('en-GB'));
}

/** A switch or a port. A port's name follows its number. */
export function id(text, name = portName(text)) {
  return [h('code', {title: text}, short(text)), name && [' ', h('span.faint.port-name', name)]];
}

export function pill(word, tone = Object.keys(TONES).find((name) => TONES[name].includes(word))) {
  return h('span.pill', {class: tone}, word);
}

/** A row is a list of cells, or `{key, cells}` if it has buttons, which must stay with it when the rows move, or `{key, wide}`. */
export function table(headings, rows) {
  const cells = (row) => (row.wide ? h('td.wide', {colspan: headings.length}, row.wide) : (row.cells ?? row).map((cell) => h('td', cell)));
  return h('table', h('thead', h('tr', headings.map((heading) => h('th', {scope: 'col'}, heading)))),
    h('tbody', rows.map((row) => h('tr', {'data-key': row.key}, cells(row)))));
}

export function more(shown, total, advice) {
  return total > shown && h('p.faint', `The first ${shown} of ${figure(total)}. ${advice}`);
}

export function button(text, onclick, attributes = {}) {
  return h('button', {type: 'button', onclick, ...attributes}, text);
}

/** The trimmed text in a list's search box. */
export const searched = (list) => (state.searches[list] ?? '').trim();
/** The parameters that read a list's present page. */
export const pageOf = (list) => ({offset: state.offsets[list] ?? 0, limit: SHORT_PAGE});

/** The present page of a list that the page holds whole. */
export const slice = (list, items) => items.slice(pageOf(list).offset, pageOf(list).offset + SHORT_PAGE);

/** Buttons that turn the pages of a list. */
export function pager(list, total) {
  const {offset} = pageOf(list);
  const last = Math.max(0, Math.ceil(total / SHORT_PAGE) - 1) * SHORT_PAGE;
  const turn = (text, to, possible) => button(text, () => {
    state.offsets[list] = to;
    updatePanel();
  }, {disabled: !possible});
  const at = (number) => figure(Math.min(number, total));
  return (offset > 0 || total > SHORT_PAGE) && h('div.row.pager', {'data-key': list},
    h('span.faint.grow', `${at(offset + 1)} to ${at(offset + SHORT_PAGE)} of ${at(total)}`),
    turn('First', 0, offset > 0), turn('Previous', Math.max(0, Math.min(last, offset - SHORT_PAGE)), offset > 0),
    turn('Next', offset + SHORT_PAGE, offset < last), turn('Last', last, offset < last));
}

/** Typing turns the list, and those that are named after it, to their first page. */
export function search(list, placeholder) {
  const oninput = ({target}) => {
    if (target.value === (state.searches[list] ?? '')) return;
    state.searches[list] = target.value;
    Object.keys(state.offsets).filter((name) => name.startsWith(list)).forEach((name) => delete state.offsets[name]);
    updatePanel();
  };
  return h('input', {type: 'search', name: 'search', 'data-key': list, placeholder, 'aria-label': placeholder, autocomplete: 'off', value: state.searches[list] ?? '', oninput, onchange: oninput});
}

/** What stands in place of a list that is empty, is still being read, or could not be read. */
export function nothing(name, text) {
  if (state.refusals[name]) return failure(state.refusals[name]);
  return empty(state.data[name] ? text : 'Loading…');
}

export function labelButton(label) {
  return h('button.link', {type: 'button', title: 'Highlight on the map', onclick: () => update({label, trace: null})}, label);
}

/** A button that viewers see but cannot press. */
export function adminButton(text, onclick, name = text) {
  return button(text, onclick, {title: state.admin ? undefined : 'This needs the admin role', 'aria-label': name, disabled: !state.admin});
}

/** A labelled input that keeps `form[name]` up to date. With an `error`, it is marked, and shows that text. */
export function field(caption, form, name, attributes = {}, error = undefined) {
  const oninput = ({target}) => {
    if (target.value === String(form[name])) return;
    form[name] = target.value;
    updatePanel();
  };
  const input = h('input', {name, value: form[name], autocomplete: 'off', 'aria-invalid': error ? 'true' : undefined, oninput, onchange: oninput, ...attributes});
  return h('label.field', caption, input, error && h('span.field-error', {role: 'alert'}, inWords(error)));
}

export function choice(caption, form, name, options) {
  const onchange = ({target}) => {
    form[name] = target.value;
    updatePanel();
  };
  return h('label.field', caption, h('select', {name, value: form[name], onchange}, options.map((option) => h('option', {value: option}, option))));
}

const listIds = new WeakMap();
let lists = 0;

/** A field that offers those of the `wanted` ports that match its text. Its offers are made only while it has the focus. */
export function portField(caption, form, name, attributes = {}, wanted = () => true, error = undefined) {
  if (!listIds.has(form)) listIds.set(form, `ports-${++lists}`);
  const list = `${listIds.get(form)}-${name}`;
  const found = document.activeElement?.getAttribute('list') === list && finder(form[name]);
  const ports = found ? state.data.ports.items.filter((each) => wanted(each) && found(each.port)).slice(0, PAGE) : [];
  // A redraw can move the focus, and must not start another.
  const onfocus = () => queueMicrotask(updatePanel);
  const label = field(caption, form, name, {list, placeholder: 'SWITCH/PORT', onfocus, ...attributes}, error);
  // The browser offers only what contains the typed text, which may be another spelling.
  const note = ({port, role}) => [short(port), role, ![byName(port), short(port)].some((text) => text.includes(form[name])) && form[name]].filter(Boolean).join(' · ');
  label.append(h('datalist', {id: list}, ports.map((each) => h('option', {value: byName(each.port), label: note(each)}))));
  return label;
}

export function failure(error) {
  const lines = error.fields?.map(({path, value, cause}) => [[path, value].filter(Boolean).join(' = '), cause].filter(Boolean).join(': '));
  return h('div.error', {role: 'alert'}, (lines?.length ? lines : [error.message]).map((line) => h('p', short(line))));
}
