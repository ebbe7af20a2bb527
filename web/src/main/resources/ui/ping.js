// Sends real frames, as a ping or along a label's tree, and shows where they went.
import {call} from './api.js';
import {Question, answerCard, showAnswer, suggestions} from './asking.js';
import {h} from './dom.js';
import {byName, short} from './names.js';
import {PAGE, button, count, id, more, pill, table, when} from './parts.js';
import {finder} from './search.js';
import {changes, state, update} from './state.js';

const PATHS_SHOWN = 32;

const questions = {
  ping: new Question({
    from: '', vlan: '', to: '', toVlan: '', size: '', count: '', allPaths: false,
    source: '', destination: '', protocol: '', sourcePort: '', destinationPort: '', priority: '',
  }),
  verify: new Question({tenant: '', label: '', from: '', vlan: '', destination: '', size: ''}),
};
let sending = false;
let flowShown = false;

/** What decides where frames go, without the timers that count down. */
function campusNow() {
  const {links, rbridges, trees, lags} = state.data;
  const gates = (link) => link.forwarders.map((gate) => [gate.port, gate.vlans, gate.state]);
  return JSON.stringify([
    links.items.map((link) => [link.ports, link.down, link.carriesTrill, gates(link)]), trees.items,
    rbridges.items.map((each) => [each.device, each.state, each.drained]), lags.items.map((lag) => lag.members.map((member) => [member.port, member.state]))]);
}

async function send(route, body = questions[route].given()) {
  if (sending) return;
  const campus = campusNow();
  sending = true;
  questions[route].error = null;
  update();
  let frames;
  try {
    const {answer} = await call('POST', route, {}, body);
    frames = {route, body, answer, campus, time: new Date(), old: campus !== campusNow()};
  } catch (error) {
    questions[route].error = error;
  }
  sending = false;
  showAnswer('frames', frames);
}

// Frames are sent only when the operator asks, so their answer is marked and not renewed.
changes.addEventListener('campus', () => {
  const frames = state.trace?.frames;
  if (frames && !frames.old && frames.campus !== campusNow()) showAnswer('frames', {...frames, old: true});
});

/** Fills a form with these values alone, and sends it. */
export function sendWith(route, values) {
  const question = questions[route];
  Object.keys(question.values).forEach((name) => { question.values[name] = values[name] ?? (name === 'allPaths' ? false : ''); });
  flowShown ||= route === 'ping';
  send(route);
}

function form(route, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    send(route);
  };
  return [h('form', {onsubmit, 'data-key': route}, content), questions[route].refusal()];
}

// A disabled button would lose the focus.
const sendButton = () => h('button.primary', {'aria-busy': String(sending)}, sending ? 'Sending…' : 'Send');

export function pingForm({rbridges, ports}) {
  const ask = questions.ping;
  const {values} = ask;
  const ends = [...rbridges.items.map(({device}) => device), ...ports.items.filter(({role}) => role !== 'trunk').map(({port}) => port)];
  const end = (caption, name, placeholder) => [ask.field(caption, name, {list: `ping-${name}`, placeholder, required: true}),
    suggestions(`ping-${name}`, ends.filter(finder(values[name])).slice(0, PAGE).map((each) => (each.includes('/') ? byName(each) : short(each))))];
  const onchange = (event) => { values.allPaths = event.target.checked; };
  const showFlow = () => {
    flowShown = true;
    update();
  };
  return form('ping',
    h('div.row', end('From', 'from', 'switch or port'), ask.field('VLAN there', 'vlan', {placeholder: 'if it has several'})),
    h('div.row', end('To', 'to', 'switch, port or MAC address'), ask.field('VLAN there', 'toVlan', {placeholder: 'if it has several'})),
    h('div.row', ask.field('Size of the IP packet', 'size', {placeholder: '80'}), ask.field('Frames', 'count', {placeholder: '3'})),
    flowShown && h('div.flow',
      h('div.row', ask.field('Source', 'source', {list: 'addresses', placeholder: 'MAC address'}), ask.field('Destination', 'destination', {list: 'addresses', placeholder: 'MAC address'})),
      h('div.row', ask.field('Protocol', 'protocol', {list: 'protocols', placeholder: 'udp'}), ask.field('Source port', 'sourcePort'),
        ask.field('Destination port', 'destinationPort'), ask.field('Priority', 'priority', {placeholder: '0'}))),
    h('div.row', h('label.grow', h('input', {type: 'checkbox', name: 'allPaths', checked: values.allPaths, onchange}), ' Every equal-cost path'),
      !flowShown && button('Choose a flow', showFlow), sendButton()),
    suggestions('protocols', ['udp', 'tcp']));
}

export function verifyForm({labels, named}) {
  const ask = questions.verify;
  return form('verify',
    h('div.row', ask.field('Tenant', 'tenant', {list: 'tenant-names'}), ask.field('Or label', 'label', {list: 'label-names', placeholder: 'X.Y'})),
    h('div.row', ask.portField('From port', 'from', {placeholder: 'one on each switch'}), ask.field('VLAN there', 'vlan', {placeholder: 'if it has several'})),
    h('div.row', ask.field('Group address', 'destination', {placeholder: 'broadcast'}), ask.field('Size of the IP packet', 'size', {placeholder: '80'})),
    h('div.row', h('span.grow'), sendButton()),
    suggestions('tenant-names', named?.items.map(({name}) => name) ?? []), suggestions('label-names', labels?.items.map(({label}) => label) ?? []));
}

const isWrong = (end) => end.copies !== end.expected;
const hopText = (hop) => [id(hop.port, hop.portName), hop.peer && [' → ', id(hop.peer, hop.peerName)]];

function differences(all) {
  // Most messages begin with their place.
  const place = (each) => !short(each.message).startsWith(short(each.device)) && [each.port ? hopText(each) : id(each.device), ': '];
  return [all.slice(0, PAGE).map((each, index) => h('p.difference', h('span.mark-number', index + 1), ' ', place(each), short(each.message))),
    more(PAGE, all.length, 'The map marks them all.')];
}

function path({origin, hops, sent, answered, millis}, {differences: differing}) {
  const isOff = (hop) => differing.some(({port}) => port === hop.port || port === hop.peer);
  const lastSeen = hops.at(-1)?.peer ?? origin;
  return h('div.path',
    h('p', pill(`${answered} of ${sent} answered`, answered === sent ? 'good' : 'bad'), ' from ', id(origin), millis !== undefined && h('span.faint', ` in ${millis} ms`)),
    h('ol.steps', hops.map((hop) => h('li', {class: isOff(hop) ? 'error' : undefined}, hopText(hop))), answered < sent && h('li.error', 'last seen at ', id(lastSeen))));
}

function flood({port, portName, vlan, endpoints}) {
  const rows = [...endpoints].sort((a, b) => isWrong(b) - isWrong(a)).slice(0, PAGE)
    .map((end) => [id(end.port, end.portName), end.vlan, end.expected, pill(String(end.copies), isWrong(end) ? 'bad' : 'good')]);
  return h('div.path', h('h3', 'From ', id(port, portName), ` in VLAN ${vlan}`),
    rows.length ? table(['Endpoint', 'VLAN', 'Copies planned', 'Copies seen'], rows) : h('p.faint', 'The label has no other endpoint.'), more(PAGE, endpoints.length, 'Faults come first.'));
}

export function framesCard({route, body, answer, time, old}) {
  const isSound = (way) => (way.endpoints ? !way.endpoints.some(isWrong) : way.answered === way.sent);
  const ways = [...answer.paths ?? answer.floods].sort((a, b) => isSound(a) - isSound(b));
  const again = button('Send again', () => send(route, body));
  return answerCard('frames', {summary: answer.summary, bad: !answer.ok, old: old && 'The campus has changed since these frames were sent.', buttons: again},
    answer.sent !== 0 && answer.floods?.length !== 0 && h('p.faint', `Real frames of ${count(answer.size, 'byte')}${answer.label ? ` in label ${answer.label}` : ''}, sent at `, when(time), '.'),
    differences(answer.differences), ways.slice(0, PATHS_SHOWN).map((way) => (way.endpoints ? flood(way) : path(way, answer))),
    more(PATHS_SHOWN, ways.length, 'Faults come first.'));
}
