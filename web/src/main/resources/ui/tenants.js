// The list of tenants. The API searches and pages it, so its length does not matter.
import {h} from './dom.js';
import {newDraft, tenantPath} from './draft.js';
import {inWords, means} from './names.js';
import {PAGE, SHORT_PAGE, adminButton, count, labelButton, more, nothing, pageOf, pager, pill, search, searched, table} from './parts.js';
import {preview} from './preview.js';
import {placeFilter, portNameFilter} from './search.js';
import {state, update} from './state.js';
import {edit, endpointText, forms, pairs, readConflict, theirs} from './tenant-form.js';

/** A card shows this many endpoints, until its states are listed. */
const CHIPS = 12;

function endpointStates(name, {items, total}) {
  const rows = items.filter((each) => each.tenant === name)
    .map((each) => [endpointText(each), pill(each.state), [each.reason && h('p', inWords(each.reason)), pairs(each.metadata)]]);
  return rows.length > 0 && [table(['Endpoint', 'State', ''], rows), more(PAGE, total, 'REST and trillctl list the others.')];
}

function refused({label, endpoints, metadata}, reason) {
  return h('section.card.refused', h('h3', 'Failed request, not in force'), h('p.error', inWords(reason)),
    h('p.faint', [label && `label ${label}`, ...endpoints.slice(0, PAGE).map(endpointText)].filter(Boolean).join(' · ')), pairs(metadata));
}

function withdraw(tenant) {
  const {name, version} = tenant;
  const onConflict = async () => [theirs(newDraft(tenant), await readConflict(name)), h('p.error', 'It was not withdrawn.')];
  preview({title: `Withdraw tenant ${name}`, verb: 'Withdraw', method: 'DELETE', path: tenantPath(name), precondition: {'If-Match': version}, onConflict});
}

function card(tenant, states) {
  const {name, label, endpoints, reason, health, healthReason, failedRequest} = tenant;
  const isOpen = ({port, vlan}) => tenant.open.some((end) => end.vlan === vlan && means(port, end.port));
  const chip = (endpoint) => (isOpen(endpoint) ? pill(`● ${endpointText(endpoint)}`, 'good') : pill(`○ ${endpointText(endpoint)}`));
  const listed = state.openTenant === name;
  const toggle = h('button.link', {type: 'button', 'aria-expanded': String(listed), onclick: () => update({openTenant: listed ? null : name})},
    listed ? 'Hide states' : 'Show states');
  return h('section.card.tenant', {'data-key': name},
    h('div.row', h('h2.grow', name), adminButton('Edit', () => edit(tenant), `Edit ${name}`), adminButton('Withdraw', () => withdraw(tenant), `Withdraw ${name}`)),
    h('div.row', pill(tenant.state), health && pill(health), label && labelButton(label)),
    pairs(tenant.metadata),
    reason && !failedRequest && h(tenant.state === 'FAILED' ? 'p.error' : 'p.faint', inWords(reason)),
    healthReason && h('p.error', inWords(healthReason)),
    endpoints.length > 0 && h('div.chips', endpoints.slice(0, CHIPS).map(chip), endpoints.length > CHIPS && h('span.faint', `and ${endpoints.length - CHIPS} more`)),
    label && h('p.faint', `${count(endpoints.length, 'endpoint')} · ${tenant.open.length} forwarding · ${count(tenant.stations, 'station')} `,
      endpoints.length > 0 && toggle),
    listed && states && endpointStates(name, states),
    failedRequest && refused(failedRequest, reason));
}

/** Metadata has an equals sign. Text that reads as a filter may also be part of a name, so the list has both. */
const filterOf = (text) => (text.includes('=') ? {metadata: text} : placeFilter(text) ?? portNameFilter(text));

export const tenants = {
  title: 'Tenants',
  reads() {
    const text = searched('tenants');
    const filter = filterOf(text);
    return {
      tenants: ['tenants', {...(filter ?? {search: text}), ...pageOf('tenants')}],
      ...(filter && !pageOf('tenants').offset && {namesakes: ['tenants', {search: text, limit: SHORT_PAGE}]}),
      ...(state.openTenant && {endpoints: ['endpoints', {tenant: state.openTenant, limit: PAGE}]}),
    };
  },
  draw({tenants: page, namesakes, endpoints}) {
    const found = new Map([...namesakes?.items ?? [], ...page?.items ?? []].map((tenant) => [tenant.name, tenant]));
    const none = searched('tenants') || page?.total ? 'No tenant matches.' : 'No tenants. A tenant joins ports and VLANs into one isolated network.';
    return [
      h('div.row', search('tenants', 'Search by name, label, switch, port or KEY=VALUE'), adminButton('New tenant', () => edit())),
      forms(),
      found.size ? [...found.values()].map((tenant) => card(tenant, endpoints)) : nothing('tenants', none),
      page && pager('tenants', page.total)];
  },
};
