import {h} from './dom.js';
import {means, short, withoutZeros} from './names.js';
import {PAGE, adminButton, count, empty, failure, field, labelButton, more, pill, portList, search} from './parts.js';
import {preview} from './preview.js';
import {state, update} from './state.js';

/** The tenant being written, if any. */
let draft = null;

const path = (name) => `tenants/${encodeURIComponent(name)}`;

function edit(next) {
  draft = next;
  update();
  document.querySelector(next ? '#panel form input:enabled' : '#panel button')?.focus();
}

function submit(event, existing) {
  event.preventDefault();
  const name = draft.name.trim();
  if (draft.isNew && existing.some((tenant) => tenant.name === name)) {
    edit({...draft, error: new Error('There is a tenant of this name. Edit it, or choose another name.')});
    return;
  }
  draft.error = null;
  const verb = draft.isNew ? 'Create' : 'Change';
  const body = {label: draft.label.trim() || undefined, endpoints: draft.endpoints};
  preview({title: `${verb} tenant ${name}`, verb, method: 'PUT', path: path(name), body, onStored: () => edit(null)});
}

/** The guards of an endpoint in words. The form cannot change them, and saves them as they were. */
function guards({macs, stormControl, maxStations}) {
  return [macs && count(macs.length, 'bound MAC'), stormControl && 'storm control',
    maxStations !== undefined && `at most ${count(maxStations, 'station')}`].filter(Boolean).join(', ');
}

function endpointRow(endpoint, index) {
  const remove = () => {
    draft.endpoints.splice(index, 1);
    update();
  };
  return h('div.row.fields',
    field('Port', endpoint, 'port', {list: 'edge-ports', placeholder: 'of:1/vnet0', required: true}),
    field('VLAN', endpoint, 'vlan', {type: 'number', min: 1, max: 4094, required: true}),
    h('label', h('input', {type: 'checkbox', name: 'untagged', checked: endpoint.untagged, onchange: (event) => { endpoint.untagged = event.target.checked; }}), ' Untagged'),
    guards(endpoint) ? h('span.faint', `Keeps: ${guards(endpoint)}`) : null,
    h('button', {type: 'button', onclick: remove, 'aria-label': `Remove endpoint ${index + 1}`}, '✕'));
}

function form(existing) {
  const add = () => {
    const {untagged = false, vlan = ''} = draft.endpoints.at(-1) ?? {};
    draft.endpoints.push({port: '', vlan, untagged});
    update();
    [...document.querySelectorAll('#panel [name=port]')].at(-1).focus();
  };
  return h('form.card.chosen', {onsubmit: (event) => submit(event, existing)},
    h('div.row.fields', field('Name', draft, 'name', {required: true, maxlength: 64, disabled: !draft.isNew}),
      field('Label', draft, 'label', {placeholder: draft.isNew ? 'allocate one' : 'keep it'})),
    h('div', draft.error && failure(draft.error)),
    draft.endpoints.map(endpointRow), portList('edge-ports', (link) => link.kind !== 'trunk'),
    h('p.faint', 'Add every port of a shared LAN, so that any of them can forward.'),
    h('div.row', {'data-key': 'actions'}, h('button', {type: 'button', onclick: add}, 'Add endpoint'), h('span.grow'),
      h('button', {type: 'button', onclick: () => edit(null)}, 'Cancel'), h('button.primary', 'Preview')));
}

function card(tenant) {
  const {name, label, endpoints, reason, health, healthReason} = tenant;
  const isOpen = ({port, vlan}) => tenant.open.some((end) => end.vlan === vlan && means(port, end.port));
  const chip = ({port, vlan, untagged}) => {
    const open = isOpen({port, vlan});
    return pill(`${open ? '●' : '○'} ${short(port)} VLAN ${vlan}${untagged ? ' untagged' : ''}`, open ? 'good' : undefined);
  };
  const change = () => edit({name, label: '', endpoints: endpoints.map((end) => ({...end, port: withoutZeros(end.port)}))});
  const withdraw = () => preview({title: `Withdraw tenant ${name}`, verb: 'Withdraw', method: 'DELETE', path: path(name)});
  return h('section.card', {'data-key': name},
    h('div.row', h('h2', name), pill(tenant.state), health && pill(health), h('span.grow', label && labelButton(label)),
      adminButton('Edit', change, `Edit ${name}`), adminButton('Withdraw', withdraw, `Withdraw ${name}`)),
    reason && h(tenant.state === 'FAILED' ? 'p.error' : 'p.faint', short(reason)),
    healthReason && h('p.error', short(healthReason)),
    h('div.chips', endpoints.slice(0, PAGE).map(chip)),
    label && h('p.faint', `${count(endpoints.length, 'endpoint')} · ${tenant.open.length} forwarding · ${count(tenant.stations, 'station')}`));
}

export const tenants = {
  title: 'Tenants',
  reads: () => ({tenants: ['tenants', {limit: 100000}]}),
  draw({tenants: all}) {
    if (!all) return null;
    const text = state.tenantSearch.trim().toLowerCase();
    const found = all.items.filter(({name, label}) => name.toLowerCase().includes(text) || label === text);
    const create = () => edit({isNew: true, name: '', label: '', endpoints: [{port: '', vlan: '', untagged: false}]});
    return [
      draft ? form(all.items) : h('div.row', search('tenantSearch', 'Search by name or label'), adminButton('New tenant', create)),
      found.length ? found.slice(0, PAGE).map(card)
        : !draft && empty(text ? 'No tenant matches.' : 'No tenants. A tenant joins ports and VLANs into one isolated network.'),
      more(PAGE, found.length, 'Search to find the others.')];
  },
};
