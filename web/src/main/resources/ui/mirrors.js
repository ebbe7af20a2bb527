// The mirrors, which copy a port's frames to another port. They are for administrators, as captures are.
import {get} from './api.js';
import {DIRECTIONS, captureForm} from './capture.js';
import {h} from './dom.js';
import {nameError, nameOf} from './draft.js';
import {byName, inWords, short} from './names.js';
import {adminButton, button, choice, deviceOf, field, id, nothing, numberOf, pill, portField} from './parts.js';
import {preview} from './preview.js';
import {finder, portOf} from './search.js';
import {state, updatePanel} from './state.js';

const blank = () => ({name: '', port: '', vlan: '', direction: 'both', to: ''});
const form = blank();
/** Why each field was refused, by its name. */
let causes = {};

const mirrorPath = (name) => `mirrors/${encodeURIComponent(name)}`;

function submit(event) {
  event.preventDefault();
  const name = nameOf(form);
  causes = {
    name: nameError(form),
    port: !form.port.trim() && 'Choose the port to copy.',
    to: !form.to.trim() && 'Choose the port that gets the copies.',
  };
  updatePanel();
  if (Object.values(causes).some(Boolean)) return;
  preview({
    title: `Add mirror ${name}`, verb: 'Add', method: 'PUT', path: mirrorPath(name),
    body: {port: portOf(form.port), vlan: form.vlan.trim() || undefined, direction: form.direction, to: portOf(form.to)},
    note: async () => (await get('mirrors')).items.some((mirror) => mirror.name === name) && h('p.warning', 'This replaces the mirror that has this name.'),
    onFields: (errors) => { causes = Object.fromEntries(errors.map(({path, cause}) => [path.split('.').at(-1), cause])); },
    onStored: () => Object.assign(form, blank()),
  });
}

/** The one port that a field means, if any. */
function meant(text) {
  const found = finder(text);
  const ports = text.includes('/') ? state.data.ports.items.filter(({port}) => found(port)) : [];
  return ports.find(({port}) => byName(port) === short(portOf(text))) ?? (ports.length === 1 ? ports[0] : undefined);
}

/** The path of a port's own entry. One under its number wins over one under its name, which outlasts the number. */
async function entryOf(port) {
  const path = (key) => `config/ports/${encodeURIComponent(deviceOf(port))}/${encodeURIComponent(key)}`;
  const numbered = await get(path(numberOf(port))).catch(() => ({}));
  return path(Object.keys(numbered).length ? numberOf(port) : byName(port).slice(short(deviceOf(port)).length + 1));
}

/** A target must pass nothing but the copies. */
function disableButton({port}) {
  const title = `Disable ${short(port)}`;
  const note = () => h('p', 'The port will serve no stations and carry no trunk, so that it can be the target of a mirror.');
  const onStored = () => { causes = {}; };
  return button(title, async () => preview({title, verb: 'Disable', method: 'PATCH', path: await entryOf(port), body: {mode: 'disabled'}, note, onStored}));
}

function mirrorForm() {
  const source = meant(form.port);
  const target = meant(form.to);
  const beside = ({port}) => !source || (deviceOf(port) === deviceOf(source.port) && port !== source.port);
  return h('form.card.mirror', {onsubmit: submit},
    h('h2', 'New mirror'),
    h('div.row', portField('Port', form, 'port', {}, undefined, causes.port), field('VLAN', form, 'vlan', {placeholder: 'all'}, causes.vlan), choice('Direction', form, 'direction', DIRECTIONS)),
    h('div.row', portField('Target, on the same switch', form, 'to', {}, beside, causes.to), field('Name', form, 'name', {}, causes.name)),
    h('div.row', {'data-key': 'actions'}, h('span.grow', target && target.mode !== 'disabled' && disableButton(target)), h('button.primary', 'Preview')));
}

function card({name, port, portName, vlan, to, toName, direction, active, cause}) {
  const remove = () => preview({title: `Remove mirror ${name}`, verb: 'Remove', method: 'DELETE', path: mirrorPath(name)});
  const ways = {in: 'receives', out: 'sends', both: 'receives and sends'};
  return h('section.card', {'data-key': name},
    h('div.row', h('h2.grow', name), active ? pill('active', 'good') : pill('not active', 'warn'), adminButton('Remove', remove, `Remove ${name}`)),
    h('p', 'Copies what ', id(port, portName), ` ${ways[direction]}`, vlan && ` in VLAN ${vlan}`, ' to ', id(to, toName)),
    cause && h('p.warning', inWords(cause)));
}

export const mirrors = {
  title: 'Mirrors',
  forAdmins: true,
  reads: () => ({mirrors: ['mirrors']}),
  draw: ({mirrors: page}) => [captureForm(), mirrorForm(), page?.total ? page.items.map(card) : nothing('mirrors', 'No port is mirrored.')],
};
