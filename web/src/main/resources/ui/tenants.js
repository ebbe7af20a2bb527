import {h} from './dom.js';
import {means, short, withoutZeros} from './names.js';
import {PAGE, SHORT_PAGE, adminButton, count, empty, field, labelButton, more, pager, pill, portList, search, table} from './parts.js';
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

function submit(event) {
  event.preventDefault();
  const name = draft.name.trim();
  const verb = draft.isNew ? 'Create' : 'Change';
  const body = {label: draft.label.trim() || undefined, metadata: draft.metadata, endpoints: draft.endpoints};
  // The form holds the whole tenant, so saving it must not undo what others have changed since it was opened.
  const precondition = draft.isNew ? {'If-None-Match': '*'} : {'If-Match': draft.version};
  const onStored = () => {
    state.openTenant = name;
    edit(null);
  };
  preview({title: `${verb} tenant ${name}`, verb, method: 'PUT', path: path(name), body, precondition, onStored});
}

/** What else an endpoint has, in words. The form cannot change that, and saves it as it was. */
function kept({macs, stormControl, maxStations, metadata}) {
  return [macs && count(macs.length, 'bound MAC'), stormControl && 'storm control',
    maxStations !== undefined && `at most ${count(maxStations, 'station')}`, metadata && 'metadata'].filter(Boolean).join(', ');
}

const pairs = (metadata) => metadata && h('p.faint.metadata', Object.entries(metadata).map(([key, value]) => `${key}=${value}`).join(' · '));

function endpointRow(endpoint, index) {
  const remove = () => {
    draft.endpoints.splice(index, 1);
    update();
  };
  return h('div.row.fields',
    field('Port', endpoint, 'port', {list: 'edge-ports', placeholder: 'of:1/vnet0', required: true}),
    field('VLAN', endpoint, 'vlan', {type: 'number', min: 1, max: 4094, required: true}),
    h('label', h('input', {type: 'checkbox', name: 'untagged', checked: endpoint.untagged, onchange: (event) => { endpoint.untagged = event.target.checked; }}), ' Untagged'),
    kept(endpoint) ? h('span.faint', `Keeps: ${kept(endpoint)}`) : null,
    h('button', {type: 'button', onclick: remove, 'aria-label': `Remove endpoint ${index + 1}`}, '✕'));
}

function form() {
  const add = () => {
    const {untagged = false, vlan = ''} = draft.endpoints.at(-1) ?? {};
    draft.endpoints.push({port: '', vlan, untagged});
    update();
    [...document.querySelectorAll('#panel [name=port]')].at(-1).focus();
  };
  return h('form.card.chosen', {onsubmit: submit},
    h('div.row.fields', field('Name', draft, 'name', {required: true, maxlength: 64, disabled: !draft.isNew}),
      field('Label', draft, 'label', {placeholder: draft.isNew ? 'allocate one' : 'keep it'})),
    pairs(draft.metadata),
    draft.endpoints.map(endpointRow), portList('edge-ports', (link) => link.kind !== 'trunk'),
    h('p.faint', 'Add every port of a shared LAN, so that any of them can forward.'),
    h('div.row', {'data-key': 'actions'}, h('button', {type: 'button', onclick: add}, 'Add endpoint'), h('span.grow'),
      h('button', {type: 'button', onclick: () => edit(null)}, 'Cancel'), h('button.primary', 'Preview')));
}

const inWords = ({port, vlan, untagged}) => `${short(port)} VLAN ${vlan}${untagged ? ' untagged' : ''}`;

function endpointStates(name, {items, total}) {
  const rows = items.filter((each) => each.tenant === name)
    .map((each) => [inWords(each), pill(each.state), [each.reason && h('p', short(each.reason)), pairs(each.metadata)]]);
  return rows.length > 0 && [table(['Endpoint', 'State', ''], rows), more(PAGE, total, 'REST and trillctl list the others.')];
}

function refused({label, endpoints, metadata}, reason) {
  return h('section.card.refused', h('h3', 'Failed request, not in force'), h('p.error', short(reason)),
    h('p.faint', [label && `label ${label}`, ...endpoints.slice(0, PAGE).map(inWords)].filter(Boolean).join(' · ')), pairs(metadata));
}

function card(tenant, states) {
  const {name, version, label, endpoints, reason, health, healthReason, failedRequest} = tenant;
  const isOpen = ({port, vlan}) => tenant.open.some((end) => end.vlan === vlan && means(port, end.port));
  const chip = (endpoint) => (isOpen(endpoint) ? pill(`● ${inWords(endpoint)}`, 'good') : pill(`○ ${inWords(endpoint)}`));
  // If nothing is in force, there is only the failed request to edit.
  const base = (!label && failedRequest) || tenant;
  const change = () => edit({
    name, version, label: tenant.allocatedLabel ? '' : base.label ?? '', metadata: base.metadata,
    endpoints: base.endpoints.map((end) => ({...end, port: withoutZeros(end.port)})),
  });
  const withdraw = () => preview({title: `Withdraw tenant ${name}`, verb: 'Withdraw', method: 'DELETE', path: path(name), precondition: {'If-Match': version}});
  const listed = state.openTenant === name;
  const toggle = h('button.link', {type: 'button', 'aria-expanded': String(listed), onclick: () => update({openTenant: listed ? null : name})},
    listed ? 'Hide states' : 'Show states');
  return h('section.card', {'data-key': name},
    h('div.row', h('h2', name), pill(tenant.state), health && pill(health), h('span.grow', label && labelButton(label)),
      adminButton('Edit', change, `Edit ${name}`), adminButton('Withdraw', withdraw, `Withdraw ${name}`)),
    pairs(tenant.metadata),
    reason && !failedRequest && h(tenant.state === 'FAILED' ? 'p.error' : 'p.faint', short(reason)),
    healthReason && h('p.error', short(healthReason)),
    h('div.chips', endpoints.slice(0, PAGE).map(chip)),
    label && h('p.faint', `${count(endpoints.length, 'endpoint')} · ${tenant.open.length} forwarding · ${count(tenant.stations, 'station')} `,
      endpoints.length > 0 && toggle),
    listed && states && endpointStates(name, states),
    failedRequest && refused(failedRequest, reason));
}

/** Metadata has an equals sign, a port a slash, and a label one dot between digits. Any other text has no filter. */
function filterOf(text) {
  if (text.includes('=')) return {metadata: text};
  if (text.includes('/')) return {port: text};
  return /^\d{1,4}\.\d{1,4}$/.test(text) ? {label: text} : null;
}

/** The API finds a tenant by its whole name. Part of a name is sought among the tenants that the page has read anyway. */
function matches(text, {exact, tenants: page, named}) {
  if (!text || filterOf(text)) {
    return page && {found: [exact?.name === text && exact, ...page.items.filter(({name}) => name !== exact?.name)], foot: pager('tenantOffset', page.total)};
  }
  const partly = named.items.filter(({name}) => name !== exact?.name && name.toLowerCase().includes(text.toLowerCase()));
  return {
    found: [exact?.name === text && exact, ...partly],
    foot: named.total > named.items.length && h('p.faint', `Part of a name finds only the first ${PAGE} tenants. A whole name finds any.`),
  };
}

export const tenants = {
  title: 'Tenants',
  reads() {
    const text = state.tenantSearch.trim();
    const filter = text ? filterOf(text) : {};
    return {
      ...(filter && {tenants: ['tenants', {...filter, offset: state.tenantOffset, limit: SHORT_PAGE}]}),
      ...(text && !text.includes('/') && {exact: [path(text)]}),
      ...(state.openTenant && {endpoints: ['endpoints', {tenant: state.openTenant, limit: PAGE}]}),
    };
  },
  draw(data) {
    const text = state.tenantSearch.trim();
    const result = matches(text, data);
    const found = result?.found.filter(Boolean);
    const create = () => edit({isNew: true, name: '', label: '', endpoints: [{port: '', vlan: '', untagged: false}]});
    const none = text || state.tenantOffset ? 'No tenant matches.' : 'No tenants. A tenant joins ports and VLANs into one isolated network.';
    return [
      draft ? form() : h('div.row', search('tenantSearch', 'Search by name, label, port or KEY=VALUE', {tenantOffset: 0}), adminButton('New tenant', create)),
      found?.length ? found.map((tenant) => card(tenant, data.endpoints)) : !draft && empty(found ? none : 'Loading…'),
      result?.foot];
  },
};
