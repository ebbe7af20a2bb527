// Captures some frames of a port, and offers them as a pcap file.
import {send} from './api.js';
import {h} from './dom.js';
import {short} from './names.js';
import {button, choice, count, failure, field, portField} from './parts.js';
import {portOf} from './search.js';
import {updatePanel} from './state.js';

export const DIRECTIONS = ['both', 'in', 'out'];
const FILE_HEADER = 24;
const FRAME_HEADER = 16;
/** A capture lasts at most 60 s. */
const TIMEOUT_MS = 90000;

const form = {port: '', vlan: '', direction: 'both', count: '100', seconds: '10'};
/** Aborts the capture that is under way. */
let running = null;
let error = null;
let file = null;

/** The number of frames in a pcap file. The API leaves a capture that is cut short without a valid one. */
function framesIn(buffer) {
  const bytes = new DataView(buffer);
  const isLittleEndian = bytes.byteLength > 0 && bytes.getUint8(0) !== 0xa1;
  let frames = 0;
  let at = FILE_HEADER;
  for (; at + FRAME_HEADER <= bytes.byteLength; frames++) at += FRAME_HEADER + bytes.getUint32(at + 8, isLittleEndian);
  if (at !== bytes.byteLength) throw new Error('The capture was cut short, as it is when its switch or the leader is lost. Try it again.');
  return frames;
}

async function run(event) {
  event.preventDefault();
  if (running) return;
  if (file) URL.revokeObjectURL(file.url);
  [running, error, file] = [new AbortController(), null, null];
  updatePanel();
  const given = Object.entries({...form, port: portOf(form.port)}).map(([name, text]) => [name, text.trim()]);
  const body = Object.fromEntries(given.filter(([, text]) => text));
  const watchdog = setTimeout(() => running.abort('timeout'), TIMEOUT_MS);
  try {
    const response = await send('POST', 'capture', {}, {body, signal: running.signal});
    const buffer = await response.arrayBuffer().catch(() => new ArrayBuffer(0));
    file = {frames: framesIn(buffer), name: `${short(body.port).replace(/[^\w.-]+/g, '-')}.pcap`, url: URL.createObjectURL(new Blob([buffer]))};
  } catch (thrown) {
    error = running.signal.reason === 'cancelled' ? null : thrown;
  }
  clearTimeout(watchdog);
  running = null;
  updatePanel();
}

export function captureForm() {
  const cause = (name) => error?.fields?.find(({path}) => path === name)?.cause;
  const input = (caption, name, attributes) => field(caption, form, name, attributes, cause(name));
  return h('form.card.capture', {onsubmit: run},
    h('h2', 'Capture'),
    h('div.row', portField('Port', form, 'port', {}, undefined, cause('port')), input('VLAN', 'vlan', {placeholder: 'all'}), choice('Direction', form, 'direction', DIRECTIONS)),
    h('div.row.fields', input('At most this many frames', 'count'), input('For at most this many seconds', 'seconds'),
      running ? button('Cancel', () => running.abort('cancelled'), {'data-key': 'cancel'}) : h('button.primary', 'Capture')),
    error && !Object.keys(form).some(cause) && failure(error),
    h('p', {role: 'status'}, running && 'Capturing…',
      file && [`Captured ${count(file.frames, 'frame')}. `, file.frames > 0 && h('a', {href: file.url, download: file.name}, `Save ${file.name}`)]));
}
