// Reads the trunks' counters, and says how busy a trunk is.
import {short} from './names.js';
import {deviceOf, rate} from './parts.js';
import {addReads} from './state.js';

/** Below this many bits a second, a trunk carries little but Hellos and probes. */
const IDLE_BELOW = 50e3;
const FULL_FROM = 0.8;

addReads(() => ({load: ['counters/trunks', {limit: 100000}]}), {timed: true});

/**
 * A trunk that has not been counted has no load. The busier direction counts.
 * `level` is 0 for an idle trunk, and 1 to 4 by the share of its speed, or else by the rate.
 */
export function loadOf({port, peer, out, in: back, speed, drops}) {
  if (!out || !back) return undefined;
  const [there, here] = [8 * out.byteRate, 8 * back.byteRate];
  const bits = Math.max(there, here);
  const share = speed ? bits / speed : undefined;
  const [measure, bounds] = speed ? [share, [0.05, 0.25, 0.5]] : [bits, [1e7, 1e8, 1e9]];
  const ways = [[there, peer], [here, port]].map(([each, end]) => `${rate(each)} to ${short(deviceOf(end))}`).join(', ');
  return {
    bits,
    level: bits >= IDLE_BELOW ? 1 + bounds.filter((bound) => measure >= bound).length : 0,
    full: share >= FULL_FROM,
    text: share >= 0.01 ? `${Math.round(100 * share)}%` : rate(bits),
    details: [speed ? `${ways}, of ${rate(speed)}` : ways, ...drops.filter((drop) => drop.frameRate > 0 && !drop.expected).map((drop) => short(drop.message))],
  };
}
