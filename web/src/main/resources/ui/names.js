// The names of switches and ports, which the page shows beside or in place of IDs and numbers.

let switches = new Map();
let ports = new Map();

export function learnNames(data) {
  switches = new Map(data.rbridges.items.filter((each) => each.name).map((each) => [each.device, each.name]));
  ports = new Map(data.ports.items.filter((each) => each.name).map((each) => [each.port, each.name]));
}

/** The name of a port that is given by its device ID and number, if it has one. */
export const portName = (port) => ports.get(port);

/** Drops the leading zeros of OpenFlow IDs. The API takes this form too. */
export const withoutZeros = (text) => text.replace(/\bof:0+(?=[1-9a-f][0-9a-f]{0,11}\b)/g, 'of:');

/** Writes each switch by its name, or else without zeros. The API takes both forms. */
export const short = (text) => withoutZeros(text.replace(/\b[a-z]+:[\w-]+(?:[.:][\w-]+)*/g, (word) => switches.get(word) ?? word));

/** A port in words, such as "leaf1/3 (vnet0)". */
export const described = (port) => short(port) + (ports.has(port) ? ` (${ports.get(port)})` : '');

/** A port as a form should take it: by its name, which outlasts its number. An odd name needs parentheses. */
export function byName(port) {
  const name = ports.get(port);
  if (!name || !/^[ -~]+$/.test(name)) return short(port);
  const plain = /^[a-z_][\w.:@+=-]*$/.test(name) && name !== 'local';
  return `${short(port.slice(0, port.lastIndexOf('/')))}/${plain ? name : `(${name})`}`;
}
