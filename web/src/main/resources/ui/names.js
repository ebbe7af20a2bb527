// The names of switches and ports, which the page shows beside or in place of IDs and numbers.

let switches = new Map();
let ports = new Map();

export function learnNames(data) {
  switches = new Map(data.rbridges.items.filter((each) => each.name).map((each) => [each.device, each.name]));
  ports = new Map(data.ports.items.filter((each) => each.name).map((each) => [each.port, each.name]));
}

/** The name of a switch that is given by its ID, if it has one. */
export const switchName = (device) => switches.get(device);

/** The name of a port that is given by its device ID and number, if it has one. */
export const portName = (port) => ports.get(port);

/** The device by which the API names a foreign RBridge. */
export const foreignDevice = (systemId) => `isis:${systemId}`;

/** Whether a device or a port is that of a foreign RBridge. */
export const isForeign = (place) => place.startsWith('isis:');

/** Drops the leading zeros of OpenFlow IDs. The API takes this form too. */
export const withoutZeros = (text) => text.replace(/\bof:0+(?=[1-9a-f][0-9a-f]{0,11}\b)/g, 'of:');

/** Writes each switch by its name, or else without zeros. The API takes both forms. */
export const short = (text) => withoutZeros(text.replace(/\b[a-z]+:[\w-]+(?:[.:][\w-]+)*/g, (word) => switches.get(word) ?? word));

/** Like `short`, and each port's name follows its number. It is for the API's sentences. */
export const inWords = (text) => short(text.replace(/\b[a-z]+:[\w.:-]+\/\d+\b(?![-\w]| \()/g, (port) => (ports.has(port) ? `${port} (${ports.get(port)})` : port)));

/** A port in words, such as "leaf1/3 (vnet0)". */
export const described = (port) => short(port) + (ports.has(port) ? ` (${ports.get(port)})` : '');

/** A port as a form should take it: by its name, which outlasts its number. An odd name needs parentheses. */
export function byName(port) {
  const name = ports.get(port);
  if (!name || !/^[ -~]+$/.test(name)) return short(port);
  const plain = /^[a-z_][\w.:@+=-]*$/.test(name) && name !== 'local';
  return `${short(port.slice(0, port.lastIndexOf('/')))}/${plain ? name : `(${name})`}`;
}

function fits(pattern, text = '') {
  const [first, ...rest] = pattern.split('*');
  if (!rest.length) return pattern === text;
  const last = rest.pop();
  let from = first.length;
  for (const part of rest) {
    const at = text.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return text.startsWith(first) && text.slice(from).endsWith(last);
}

/** Whether a tenant's port, which may have names, a range or patterns, means a port that is given by ID and number. */
export function means(given, port) {
  const split = (text, slash) => [text.slice(0, slash), text.slice(slash + 1)];
  const [owner, wanted] = split(given, given.includes('/(') ? given.indexOf('/(') : given.lastIndexOf('/'));
  const [device, number] = split(port, port.lastIndexOf('/'));
  if (!fits(owner, owner.includes(':') ? device : switches.get(device))) return false;
  const range = /^(\d+)-(\d+)$/.exec(wanted);
  if (range) return Number(range[1]) <= Number(number) && Number(number) <= Number(range[2]);
  if (/^(\d+|LOCAL)$/.test(wanted)) return wanted === number;
  return wanted.startsWith('(') ? wanted.slice(1, -1) === ports.get(port) : fits(wanted, ports.get(port));
}
