// The Trace panel. It follows a frame through the plan, and keeps the answer true while the campus changes.
/* global d3 */
import {get} from './api.js';
import {Question, answerCard, listed, showAnswer, suggestions} from './asking.js';
import {h} from './dom.js';
import {described, isForeign, short} from './names.js';
import {PAGE, button, empty, id, pill, when} from './parts.js';
import {framesCard, pingForm, sendWith, verifyForm} from './ping.js';
import {changes, state, update} from './state.js';

const ETHERTYPES = ['IPv4', 'ARP', 'IPv6', 'LLDP', 'MPLS'];

const question = new Question({port: '', vlan: '', source: '', destination: '', ethertype: '', down: ''});
let mode = 'trace';
/** The frame of the latest trace. An answer about any other frame has been overtaken. */
let latest = null;
let running = 0;
let changedMeanwhile = false;

/** The ports that a list of numbers, names and patterns means. */
async function resolve(list) {
  const pages = await Promise.all(listed(list).map((port) => get('ports', {port})));
  return pages.flatMap((page) => page.items.map((each) => each.port));
}

const wayOf = ({steps: all}) => JSON.stringify(all.map(({action, port, device}) => [action, port, device]));

/** Asks for a trace. `before` is the answer that this one renews. */
async function run(frame, before) {
  running++;
  let plan;
  let error = null;
  try {
    const answer = await get('trace', frame);
    const changed = before && wayOf(before.answer) !== wayOf(answer) ? new Date() : before?.changed;
    plan = {frame, answer, down: await resolve(frame.down), changed};
  } catch (problem) {
    if (before) plan = {...before, old: `The campus has changed, and the trace could not run again: ${short(problem.message)}`};
    else error = problem;
  }
  running--;
  if (frame === latest && (!before || state.trace?.plan === before)) {
    if (!before) question.error = error;
    if (!before || JSON.stringify(plan) !== JSON.stringify(before)) showAnswer('plan', plan);
  }
  if (changedMeanwhile) renew();
}

/** One trace runs at a time, however fast the campus changes. */
function renew() {
  const plan = state.trace?.plan;
  changedMeanwhile = running > 0;
  if (plan && !running) run(plan.frame, plan);
}

changes.addEventListener('campus', renew);

function onsubmit(event) {
  event.preventDefault();
  latest = question.given();
  run(latest);
}

function traceForm() {
  return [h('form', {onsubmit, 'data-key': 'trace'},
    h('div.row', question.portField('Arrives on port', 'port', {placeholder: 'of:1/vnet0', required: true}),
      question.field('VLAN', 'vlan', {placeholder: 'untagged'}), question.field('Ethertype', 'ethertype', {list: 'ethertypes', placeholder: 'IPv4'})),
    h('div.row', question.field('Source', 'source', {list: 'addresses', placeholder: 'any known station'}),
      question.field('Destination', 'destination', {list: 'addresses', placeholder: 'broadcast'})),
    h('div.row.fields', question.portField('What if these ports were down?', 'down', {placeholder: 'none'}, (port) => port.role !== 'edge'), h('button.primary', 'Trace')),
    suggestions('ethertypes', ETHERTYPES)), question.refusal()];
}

const MODES = {
  trace: {title: 'Trace the plan', form: traceForm, hint: 'See each hop and copy of a frame, or why it is dropped. No frame is sent.'},
  ping: {title: 'Ping', form: pingForm, hint: 'Send real frames between two switches or two endpoints, and compare their path with the plan. No station receives them.'},
  verify: {title: 'Verify a tree', form: verifyForm, hint: 'Flood real frames in a label, and see how many copies reach each endpoint. No station receives them.'},
};

function choose(name) {
  mode = name;
  update();
}

/** Consecutive steps stay on one level. Steps are indented only where the path branches. */
function steps(childrenOf, parent) {
  const children = childrenOf.get(parent) ?? [];
  return children.map((step) => {
    const rest = steps(childrenOf, step.index);
    const line = [h('p', step.alternative && h('span.faint', 'or '), pill(step.action), ' ', id(step.port ?? step.device, step.portName),
      step.peer && [' → ', id(step.peer, step.peerName)]),
      step.header && h('p.faint', h('code', step.header)), step.reason && h(step.action === 'drop' ? 'p.error' : 'p.faint', short(step.reason))];
    return children.length === 1 && rest.length === 1 ? [h('li', line), rest] : h('li', line, rest.length > 0 && h('ol', rest));
  });
}

/** Offers to send real frames the way of a trace, unless it only supposes something, or ends at foreign RBridges alone. */
function realFramesButton({frame, answer, down}) {
  const ours = answer.delivered.filter(({port}) => !isForeign(port));
  if (!answer.label || !ours.length || down.length) return null;
  const {port: from, vlan, source, destination} = frame;
  const isGroup = !destination || parseInt(destination.slice(0, 2), 16) % 2 === 1;
  const floods = isGroup || answer.steps.some((step) => step.header?.startsWith('multi-destination'));
  const [{port: to, vlan: toVlan}] = ours;
  const start = {from: short(from), vlan: Number(vlan) ? vlan : ''};
  const onclick = () => {
    mode = floods ? 'verify' : 'ping';
    sendWith(mode, floods ? {...start, label: answer.label, destination: isGroup ? destination : ''}
      : {...start, to: short(to), toVlan: String(toVlan), source, destination, allPaths: true});
  };
  return button(floods ? 'Verify it' : 'Ping it', onclick, {title: 'Send real frames this way'});
}

function planCard(plan) {
  const {answer, changed} = plan;
  const old = plan.old ?? (state.error && 'The page has lost the campus, so the trace cannot run again.');
  const childrenOf = d3.group(answer.steps.map((step, index) => ({...step, index})), (step) => step.parent);
  return answerCard('plan', {summary: answer.summary, bad: !answer.delivered.length, old, buttons: realFramesButton(plan)},
    h('p.faint', changed ? ['The plan, which changed this path at ', when(changed), '.'] : 'The plan. The trace runs again when the campus changes.'),
    h('ol.steps', steps(childrenOf, undefined)));
}

export const trace = {
  title: 'Trace',
  reads: () => ({addresses: ['stations', {limit: PAGE}]}),
  draw(data) {
    const options = data.addresses?.items.map((each) => h('option', {value: each.mac.toLowerCase(), label: `${each.lag ?? described(each.port)} in ${each.label}`}));
    const {plan, frames} = state.trace ?? {};
    return [
      h('div.modes', {role: 'group', 'aria-label': 'What to ask', 'data-key': 'modes'}, Object.entries(MODES)
        .map(([name, {title}]) => button(title, () => choose(name), {'aria-pressed': String(name === mode)}))),
      MODES[mode].form(data), frames && framesCard(frames), plan && planCard(plan), !state.trace && empty(MODES[mode].hint),
      h('datalist', {id: 'addresses'}, options)];
  },
};
