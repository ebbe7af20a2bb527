// The page: its frame, its tabs and its address.
import {actionFailure} from './actions.js';
import {chooser} from './chooser.js';
import {counters} from './counters.js';
import {byId, h, render} from './dom.js';
import {buildGraph, labelHighlight, traceHighlight} from './graph.js';
import {changeHistory} from './history.js';
import {downPorts, lags, links, rbridges} from './links.js';
import {CampusMap} from './map.js';
import {mirrors} from './mirrors.js';
import {alerts, events, faults, stations} from './panels.js';
import {PAGE, count, empty, failure, figure, pill} from './parts.js';
import {peers} from './peers.js';
import {load, startReading} from './reads.js';
import {addReads, changes, state, timed, update} from './state.js';
import {tenants} from './tenants.js';
import {trace} from './trace.js';

/** Each has a `title` and `draw`, and may have a `badge`, and `reads` that apply while it is open. */
const PANELS = {links, rbridges, lags, peers, tenants, stations, counters, trace, alerts, events, history: changeHistory, mirrors};
const EVERYTHING = {limit: 100000};
const COUNTDOWN_MS = 1000;
const DRAW_DELAY_MS = 20;

const map = new CampusMap((node) => update(node ? {selected: node, tab: node.lag ? 'lags' : 'links'} : {selected: null}));

const tabNames = () => Object.keys(PANELS).filter((name) => state.admin || !PANELS[name].forAdmins);
const openTab = () => (tabNames().includes(state.tab) ? state.tab : 'links');

addReads(() => {
  const linkRead = {links: ['links', {...EVERYTHING, includeDown: true}]};
  const counting = state.data?.links.items.some((link) => link.forwarders.some(({secondsLeft}) => secondsLeft !== undefined));
  return {
    user: ['user'], status: ['status'], rbridges: ['rbridges', EVERYTHING], trees: ['trees'], ports: ['ports', EVERYTHING],
    ...(counting ? timed(linkRead, COUNTDOWN_MS) : linkRead),
    lags: ['lags', EVERYTHING], conflicts: ['conflicts', {limit: PAGE}], unconfirmed: ['history', {unconfirmed: true}],
    ...PANELS[openTab()].reads?.(),
  };
});

/** Green means that the page is up to date, the campus has converged, and nothing is wrong or down. */
function verdict(data) {
  if (state.error) return state.error.isRoutine ? pill('Updating…') : pill('Out of date', 'bad');
  const down = downPorts(data).length;
  const toAlerts = (content) => h('button.plain', {type: 'button', title: 'Show the alerts', onclick: () => update({tab: 'alerts'})}, content);
  const trouble = [faults(data) > 0 && pill('Needs attention', 'bad'), down > 0 && pill(`${count(down, 'port')} down`, 'warn')].filter(Boolean);
  return [trouble.map(toAlerts), data.status.converged ? pill('Converged', trouble.length ? 'neutral' : 'good') : toAlerts(pill('Converging', 'warn'))];
}

function summary(data) {
  const {status} = data;
  const total = (number, noun) => h('span', h('b', figure(number)), ` ${noun}${number === 1 ? '' : 's'}`);
  const cut = data.links.items.filter((link) => link.kind === 'trunk' && link.down).length;
  return [h('span.group', verdict(data)),
    total(status.rbridges, 'RBridge'), h('span', total(status.trunks, 'trunk'), cut > 0 && h('span.error', `, ${cut} down`)),
    total(status.labels, 'label'), total(status.stations, 'station'), !state.admin && pill('Read only')];
}

function moveAmongTabs(event) {
  const names = tabNames();
  const here = names.indexOf(openTab());
  const next = {ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1}[event.key];
  if (next === undefined) return;
  update({tab: names.at(next % names.length)});
  byId(`tab-${state.tab}`).focus();
}

function tabs() {
  return tabNames().map((name) => {
    const chosen = name === openTab();
    const badge = state.data && PANELS[name].badge?.(state.data);
    return h('button', {
      id: `tab-${name}`, 'data-key': name, role: 'tab', 'aria-selected': String(chosen), 'aria-controls': 'panel', tabindex: chosen ? 0 : -1,
      onclick: () => update({tab: name}), onkeydown: moveAmongTabs,
    }, PANELS[name].title, badge > 0 && [' ', pill(figure(badge), 'bad')]);
  });
}

/** Draws all but the map. */
function drawFrame() {
  const {data, error} = state;
  render(byId('tabs'), tabs());
  byId('panel').setAttribute('aria-labelledby', `tab-${openTab()}`);
  document.body.classList.toggle('stale', Boolean(error && data));
  render(byId('banner'), error && !error.isRoutine && `${error.message}. ${data ? `This is the campus as of ${state.refreshed.toLocaleTimeString('en-GB')}. ` : ''}Trying again…`);
  if (!data) {
    render(byId('panel'), error ? failure(error) : empty('Loading…'));
    return;
  }
  render(byId('summary'), summary(data));
  render(byId('chooser'), chooser(data));
  render(byId('panel'), h('div.content', {'data-key': openTab()}, actionFailure(), PANELS[openTab()].draw(data)));
}

function draw() {
  const {data} = state;
  drawFrame();
  if (!data) return;
  render(byId('map-note'), !data.rbridges.total && empty('No switch has connected. Point one at this controller, and it appears here as an RBridge.'));
  const label = state.label && data.highlighted?.items[0];
  map.show(buildGraph(data), state.trace ? traceHighlight(state.trace) : label ? labelHighlight(label) : null, state.selected?.id);
}

let queued = false;

/** Answers that arrive together are drawn once. */
function drawSoon() {
  if (queued) return;
  queued = true;
  setTimeout(() => {
    queued = false;
    draw();
  }, DRAW_DELAY_MS);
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
  load();
  draw();
});
changes.addEventListener('panel', () => {
  load();
  drawFrame();
});
addEventListener('hashchange', readAddress);
addEventListener('keydown', shortcut);
setTheme(localStorage.getItem('trill-theme') ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light'));
readAddress();
startReading(drawSoon);
