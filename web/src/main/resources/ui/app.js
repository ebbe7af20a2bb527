// The page: its frame, and the loop that keeps it up to date.
import {get} from './api.js';
import {byId, h, render} from './dom.js';
import {buildGraph, labelHighlight, traceHighlight} from './graph.js';
import {changeHistory} from './history.js';
import {CampusMap} from './map.js';
import {learnNames} from './names.js';
import {alerts, events, lags, links, rbridges, stations} from './panels.js';
import {PAGE, empty, failure, pill} from './parts.js';
import {changes, state, update} from './state.js';
import {tenants} from './tenants.js';
import {trace} from './trace.js';

const PANELS = {links, rbridges, lags, tenants, stations, trace, alerts, events, history: changeHistory};
const EVERYTHING = {limit: 100000};
const REFRESH_MS = 1000;
/** The pause after a slow refresh is this many times its duration, so that the page never keeps ONOS busy. */
const REST_FACTOR = 3;

const map = new CampusMap((node) => update(node ? {selected: node, tab: node.lag ? 'lags' : 'links'} : {selected: null}));

/** The path and parameters of each read, by its name in `state.data`. */
function reads() {
  return {
    status: ['status'], rbridges: ['rbridges', EVERYTHING], links: ['links', EVERYTHING], trees: ['trees'],
    ports: ['ports', EVERYTHING], lags: ['lags', EVERYTHING],
    conflicts: ['conflicts', {limit: PAGE}], labels: ['labels', {limit: PAGE}], named: ['tenants', {limit: PAGE}],
    unconfirmed: ['history', {unconfirmed: true}],
    ...(state.label && {highlighted: ['labels', {label: state.label}]}),
    ...PANELS[state.tab].reads?.(),
  };
}

/** If the API refuses a search or a label, or finds nothing, the result is empty, and the page is not marked as stale. */
const read = (request) => get(...request).catch((error) => {
  if (error.status !== 400 && error.status !== 404) throw error;
  return {items: [], total: 0};
});

let timer;
let latest = 0;

async function refresh() {
  clearTimeout(timer);
  const turn = ++latest;
  const started = performance.now();
  let outcome;
  try {
    const answers = await Promise.all(Object.entries(reads()).map(async ([name, request]) => [name, await read(request)]));
    const admin = state.data ? state.admin : (await get('user')).admin;
    outcome = {data: Object.fromEntries(answers), admin, error: null, refreshed: new Date()};
  } catch (error) {
    outcome = {error};
  }
  if (turn !== latest) return;
  Object.assign(state, outcome);
  if (!document.hidden) timer = setTimeout(refresh, Math.max(REFRESH_MS, state.error ? 0 : REST_FACTOR * (performance.now() - started)));
  draw();
}

function summary({status}) {
  const figure = (number, noun) => h('span', h('b', number.toLocaleString('en')), ` ${noun}${number === 1 ? '' : 's'}`);
  const trouble = alerts.badge(state.data) > 0;
  return [
    status.converged ? pill('Converged', 'good') : pill('Converging', 'warn'), trouble && pill('Needs attention', 'bad'),
    figure(status.rbridges, 'RBridge'), figure(status.trunks, 'trunk'), figure(status.labels, 'label'), figure(status.stations, 'station'),
    !state.admin && pill('Read only')];
}

function chooser({labels, named, highlighted}) {
  const names = new Map(named.items.map((tenant) => [tenant.label, tenant.name]));
  const offered = new Set([...labels.items.map((each) => each.label), ...names.keys(), state.label].filter(Boolean));
  const onchange = (event) => update({label: event.target.value.trim(), trace: null});
  const shown = state.label && !state.trace && highlighted;
  return [
    h('label', 'Highlight', h('select', {value: state.label, onchange}, h('option', {value: ''}, 'no label'),
      [...offered].map((label) => h('option', {value: label}, names.has(label) ? `${label} · ${names.get(label)}` : label)))),
    labels.total > PAGE && h('input', {size: 9, placeholder: 'or X.Y', 'aria-label': 'Another label', onchange}),
    shown && h('span', shown.total ? `tree ${shown.items[0].tree}, pruned to its endpoints` : 'no port forwards it')];
}

function moveAmongTabs(event) {
  const names = Object.keys(PANELS);
  const here = names.indexOf(state.tab);
  const next = {ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1}[event.key];
  if (next === undefined) return;
  update({tab: names.at(next % names.length)});
  byId(`tab-${state.tab}`).focus();
}

function tabs() {
  return Object.entries(PANELS).map(([name, panel]) => {
    const chosen = name === state.tab;
    const badge = state.data && panel.badge?.(state.data);
    return h('button', {
      id: `tab-${name}`, role: 'tab', 'aria-selected': String(chosen), 'aria-controls': 'panel', tabindex: chosen ? 0 : -1,
      onclick: () => update({tab: name}), onkeydown: moveAmongTabs,
    }, panel.title, badge > 0 && [' ', pill(String(badge), 'bad')]);
  });
}

function draw() {
  const {data, error} = state;
  render(byId('tabs'), tabs());
  byId('panel').setAttribute('aria-labelledby', `tab-${state.tab}`);
  document.body.classList.toggle('stale', Boolean(error && data));
  render(byId('banner'), error && `${error.message}. ${data ? `This is the campus as of ${state.refreshed.toLocaleTimeString('en-GB')}. ` : ''}Trying again…`);
  if (!data) {
    render(byId('panel'), error ? failure(error) : empty('Loading…'));
    return;
  }
  learnNames(data);
  render(byId('summary'), summary(data));
  render(byId('chooser'), chooser(data));
  render(byId('panel'), PANELS[state.tab].draw(data) ?? empty('Loading…'));
  render(byId('map-note'), !data.rbridges.total && empty('No switch has connected. Point one at this controller, and it appears here as an RBridge.'));
  const label = state.label && data.highlighted?.items[0];
  map.show(buildGraph(data), state.trace ? traceHighlight(state.trace) : label ? labelHighlight(label) : null, state.selected?.id);
}

// The address holds the tab and the label, so that a view can be bookmarked or sent to a colleague.
function readAddress() {
  const saved = new URLSearchParams(location.hash.slice(1));
  update({tab: Object.hasOwn(PANELS, saved.get('tab')) ? saved.get('tab') : 'links', label: saved.get('label') ?? ''});
}

function setTheme(theme) {
  const other = theme === 'dark' ? 'light' : 'dark';
  document.documentElement.dataset.theme = theme;
  byId('theme').textContent = other === 'dark' ? 'Dark' : 'Light';
  byId('theme').onclick = () => {
    localStorage.setItem('trill-theme', other);
    setTheme(other);
  };
}

function shortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest('input, select, dialog')) return;
  const button = {'+': 'zoom-in', '=': 'zoom-in', '-': 'zoom-out', 0: 'zoom-fit'}[event.key];
  if (button) {
    byId(button).click();
  } else if (event.key === 'Escape') {
    update({selected: null, label: '', trace: null});
  } else if (event.key === '/') {
    event.preventDefault();
    update({tab: 'stations'});
    byId('panel').querySelector('input')?.focus();
  }
}

changes.addEventListener('change', () => {
  const address = new URL(document.URL);
  address.hash = new URLSearchParams({tab: state.tab, ...(state.label && {label: state.label})});
  history.replaceState(null, '', address);
  draw();
  refresh();
});
addEventListener('hashchange', readAddress);
addEventListener('keydown', shortcut);
document.addEventListener('visibilitychange', () => document.hidden || refresh());
setTheme(localStorage.getItem('trill-theme') ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light'));
readAddress();
