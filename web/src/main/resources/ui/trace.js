import {get} from './api.js';
import {h} from './dom.js';
import {described, short} from './names.js';
import {PAGE, empty, failure, field, id, pill, portList} from './parts.js';
import {state, update} from './state.js';

const frame = {port: '', vlan: '', source: '', destination: '', ethertype: '', down: ''};
let error = null;

/** The ports that a list of numbers, names and patterns means. A name in parentheses may have a comma. */
async function resolve(list) {
  const words = list.split(/,(?![^(]*\))/).map((word) => word.trim()).filter(Boolean);
  const pages = await Promise.all(words.map((port) => get('ports', {port})));
  return pages.flatMap((page) => page.items.map((each) => each.port));
}

async function run(event) {
  event.preventDefault();
  try {
    const answer = await get('trace', frame);
    const down = await resolve(frame.down);
    error = null;
    update({trace: {...answer, down}});
  } catch (problem) {
    error = problem;
    update({trace: null});
  }
}

/** Consecutive steps stay on one level. Steps are indented only where the path branches. */
function steps(all, parent) {
  const children = all.filter((step) => step.parent === parent);
  return children.map((step) => {
    const rest = steps(all, all.indexOf(step));
    const line = [h('p', step.alternative && h('span.faint', 'or '), pill(step.action), ' ', id(step.port ?? step.device, step.portName),
      step.peer && [' → ', id(step.peer, step.peerName)]),
      step.header && h('p.faint', h('code', step.header)), step.reason && h(step.action === 'drop' ? 'p.error' : 'p.faint', short(step.reason))];
    return children.length === 1 && rest.length === 1 ? [h('li', line), rest] : h('li', line, rest.length > 0 && h('ol', rest));
  });
}

function result(trace) {
  return h('section.card', {role: 'status', 'data-key': 'result'},
    h('div.row', h(trace.delivered.length ? 'h2.grow' : 'h2.grow.error', short(trace.summary)),
      h('button', {type: 'button', onclick: () => update({trace: null})}, 'Clear')),
    h('ol.steps', steps(trace.steps, undefined)));
}

export const trace = {
  title: 'Trace',
  reads: () => ({addresses: ['stations', {limit: PAGE}]}),
  draw({addresses}) {
    const options = addresses?.items.map((each) => h('option', {value: each.mac.toLowerCase(), label: `${each.lag ?? described(each.port)} in ${each.label}`}));
    return [
      h('form', {onsubmit: run},
        h('div.row', field('Arrives on port', frame, 'port', {list: 'edge-ports', placeholder: 'of:1/vnet0', required: true}),
          field('VLAN', frame, 'vlan', {placeholder: 'untagged'}), field('Ethertype', frame, 'ethertype', {placeholder: 'IPv4'})),
        h('div.row', field('Source', frame, 'source', {list: 'addresses', placeholder: 'any known station'}),
          field('Destination', frame, 'destination', {list: 'addresses', placeholder: 'broadcast'})),
        h('div.row.fields', field('What if these ports were down?', frame, 'down', {list: 'trunk-ports', placeholder: 'none'}), h('button.primary', 'Trace')),
        portList('edge-ports', (link) => link.kind !== 'trunk'), portList('trunk-ports', (link) => link.kind !== 'edge'),
        h('datalist', {id: 'addresses'}, options)),
      error && failure(error),
      state.trace ? result(state.trace) : !error && empty('See each hop and copy of a frame, or why it is dropped. No frame is sent.')];
  },
};
