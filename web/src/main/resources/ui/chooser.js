// Chooses the label that the map highlights. With many labels, a search narrows what is offered.
import {h} from './dom.js';
import {SHORT_PAGE, search, searched} from './parts.js';
import {placeFilter} from './search.js';
import {addReads, state, update} from './state.js';

addReads(() => {
  const text = searched('chooser');
  const filter = text ? placeFilter(text) : {};
  return {
    ...(filter && {labels: ['labels', {...filter, limit: SHORT_PAGE}]}),
    named: ['tenants', {...(filter ?? {search: text}), limit: SHORT_PAGE}],
    ...(state.label && {highlighted: ['labels', {label: state.label}], owner: ['tenants', {label: state.label}]}),
  };
});

export function chooser({labels, named, owner, highlighted}) {
  const items = (page) => page?.items.filter(({label}) => label) ?? [];
  const names = new Map([...items(named), ...items(owner)].map((tenant) => [tenant.label, tenant.name]));
  const offered = new Set([state.label, ...items(named).map(({label}) => label), ...items(labels).map(({label}) => label)].filter(Boolean));
  const total = Math.max(labels?.total ?? 0, named?.total ?? 0);
  const onchange = (event) => update({label: event.target.value, trace: null});
  const shown = state.label && !state.trace && highlighted;
  return [
    h('label', 'Highlight', h('select', {name: 'label', value: state.label, onchange}, h('option', {value: ''}, 'no label'),
      [...offered].sort(new Intl.Collator('en', {numeric: true}).compare)
        .map((label) => h('option', {value: label, 'data-key': label}, names.has(label) ? `${label} · ${names.get(label)}` : label)),
      total > SHORT_PAGE && h('option', {disabled: true}, `Search among all ${total.toLocaleString('en')}`))),
    (total > SHORT_PAGE || state.searches.chooser !== undefined) && search('chooser', 'Find a tenant or label'),
    shown && h('span', shown.total ? `tree ${shown.items[0].tree}, pruned to its endpoints` : 'no port forwards it')];
}
