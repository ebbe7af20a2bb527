// The forms that create and edit tenants. Several can be open, so that opening one never discards another.
import {get} from './api.js';
import {h} from './dom.js';
import {blankEndpoint, editable, nameError, nameOf, newDraft, rebase, request, tenantPath, theirChanges} from './draft.js';
import {described, inWords} from './names.js';
import {PAGE, SHORT_PAGE, button, count, field, more, pageOf, pager, pill, portField, slice, when} from './parts.js';
import {preview} from './preview.js';
import {state, updatePanel} from './state.js';

let drafts = [];
let opened = 0;

const formOf = (draft) => document.querySelector(`#panel form[data-key="${draft.key}"]`);
const listOf = (draft) => `endpoints ${draft.key}`;

/** Turns a form with many endpoints to the page of this one. */
function turnTo(draft, row) {
  const index = draft.endpoints.indexOf(row);
  if (index >= 0) state.offsets[listOf(draft)] = index - index % SHORT_PAGE;
}

/** Opens a form for a tenant, or for a new one. If there is one already, that gets the focus. */
export function edit(tenant) {
  let draft = drafts.find(({name, version}) => (tenant ? version !== undefined && name === tenant.name : version === undefined));
  if (!draft) {
    draft = {...newDraft(tenant), key: ++opened, remarks: []};
    drafts.unshift(draft);
  }
  updatePanel();
  formOf(draft).querySelector('input:enabled').focus();
}

function close(draft) {
  drafts = drafts.filter((each) => each !== draft);
  updatePanel();
}

export const endpointText = ({port, vlan, untagged}) => `${described(port)} VLAN ${vlan}${untagged ? ' untagged' : ''}`;
export const pairs = (metadata) => metadata && h('p.faint.metadata', Object.entries(metadata).map(([key, value]) => `${key}=${value}`).join(' · '));

/** What else an endpoint has, in words. The form cannot change that, and saves it as it was. */
function kept({macs, stormControl, maxStations, metadata}) {
  return [macs && count(macs.length, 'bound MAC'), stormControl && 'storm control',
    maxStations !== undefined && `at most ${count(maxStations, 'station')}`, metadata && 'metadata'].filter(Boolean).join(', ');
}

/** Reads what another writer has made of a tenant, and who that was. A tenant that is withdrawn is undefined. */
export async function readConflict(name) {
  const [tenant, changes] = await Promise.all([
    get(tenantPath(name)).catch((error) => { if (error.status !== 404) throw error; }), get('history', {tenant: name, limit: 1})]);
  return {name, tenant, change: changes.items[0]};
}

/** Shows the other writer's tenant, against the one from which the draft began. */
export function theirs(draft, {tenant, change}) {
  const verb = (!tenant && 'withdrawn') || (draft.version === undefined ? 'created' : 'changed');
  const changes = tenant ? theirChanges(draft, editable(tenant)).sort(([, a], [, b]) => Boolean(b) - Boolean(a)) : [];
  const chip = ([end, word]) => pill([word && `${word}: `, endpointText(end), kept(end) && ` (${kept(end)})`], word && (word === 'removed' ? 'bad' : 'accent'));
  return [
    h('h3', `Conflict: ${change?.author ?? 'someone else'} has ${verb} this tenant`),
    change && h('p.faint', `Version ${change.version}, at `, when(change.time), change.comment && `: ${change.comment}`),
    tenant && [h('p', 'It now has ', tenant.label && ['the label ', h('code', tenant.label), ' and '], `${count(editable(tenant).endpoints.length, 'endpoint')}.`),
      h('div.chips', changes.slice(0, PAGE).map(chip)), more(PAGE, changes.length, ''), pairs(tenant.metadata)]];
}

function conflictCard(draft) {
  const {tenant} = draft.conflict;
  const choose = (text, action) => button(text, () => {
    action();
    draft.conflict = null;
    updatePanel();
  });
  const choices = tenant
    ? [choose('Merge both', () => rebase(draft, tenant, true)), choose('Replace theirs', () => rebase(draft, tenant, false))]
    : choose('Create it again', () => Object.assign(draft, {version: undefined, base: newDraft().base}));
  return h('section.card.refused.conflict', {role: 'alert'}, theirs(draft, draft.conflict),
    h('p', 'Your input is kept below, and nothing is saved until you preview it.'), h('div.row', choices));
}

/** Ties each of the API's bad fields to an input. A remark lasts while its row has the text that was sent. */
function remarks(draft, fields, isWarning) {
  return fields.map(({path, cause}) => {
    const [, index, name = 'port'] = /endpoints\[(\d+)\](?:\.(port|vlan))?[^[]*$/.exec(path) ?? [];
    const row = index ? draft.endpoints[index] : /(^|\.)label$/.test(path) && draft;
    return row && {row, name: index ? name : 'label', cause, isWarning, sent: textOf(row)};
  }).filter(Boolean);
}

function remark(draft, errors, warnings) {
  draft.remarks = [...remarks(draft, errors, false), ...remarks(draft, warnings, true)];
  turnTo(draft, draft.remarks[0]?.row);
}

const textOf = ({port, vlan, untagged, label}) => JSON.stringify([port, vlan, untagged, label]);
const remarksOn = (draft, row) => draft.remarks.filter((each) => each.row === row && each.sent === textOf(row));

function submit(draft) {
  draft.submitted = true;
  const missing = draft.endpoints.flatMap((end, index) => ['port', 'vlan'].filter((name) => !end[name].trim())
    .map((name) => ({path: `endpoints[${index}].${name}`, cause: name === 'port' ? 'Choose a port, or remove this endpoint.' : 'Give a VLAN, from 1 to 4094.'})));
  remark(draft, missing, []);
  updatePanel();
  if (nameError(draft) || missing.length) {
    formOf(draft).querySelector('[aria-invalid]').focus();
    return;
  }
  const name = nameOf(draft);
  const body = request(draft);
  const verb = draft.version === undefined ? 'Create' : 'Change';
  preview({
    title: `${verb} tenant ${name}`, verb, method: 'PUT', path: tenantPath(name), body,
    // The form holds the whole tenant, so saving it must not undo what others have changed since it was opened.
    precondition: draft.version === undefined ? {'If-None-Match': '*'} : {'If-Match': draft.version},
    onConflict: async () => { draft.conflict = await readConflict(name); },
    onFields: (errors, warnings) => remark(draft, errors, warnings),
    onStored() {
      state.openTenant = name;
      // The dialog may have been closed meanwhile, to type on.
      if (nameOf(draft) === name && JSON.stringify(request(draft)) === JSON.stringify(body)) close(draft);
    },
  });
}

function endpointRow(draft, endpoint, index, trunkEnds) {
  const remove = () => {
    draft.endpoints.splice(index, 1);
    updatePanel();
  };
  const onchange = ({target}) => {
    endpoint.untagged = target.checked;
    updatePanel();
  };
  const notes = remarksOn(draft, endpoint);
  const mark = (name) => notes.filter((note) => note.name === name).map(({isWarning}) => ({'aria-invalid': 'true', class: isWarning && 'warning'}))[0];
  return h('div.endpoint',
    h('div.row.fields',
      portField('Port', endpoint, 'port', mark('port'), ({port}) => !trunkEnds.has(port)),
      field('VLAN', endpoint, 'vlan', {inputmode: 'numeric', ...mark('vlan')}),
      h('label', h('input', {type: 'checkbox', name: 'untagged', checked: endpoint.untagged, onchange}), ' Untagged'),
      button('✕', remove, {'aria-label': `Remove endpoint ${index + 1}`})),
    notes.map(({cause, isWarning}) => h('p.field-error', {role: 'alert', class: isWarning && 'warning'}, inWords(cause))),
    kept(endpoint) && h('p.faint', `Keeps: ${kept(endpoint)}`));
}

function form(draft) {
  const isNew = draft.version === undefined;
  const add = () => {
    draft.endpoints.push(blankEndpoint(draft.endpoints.at(-1)));
    turnTo(draft, draft.endpoints.at(-1));
    updatePanel();
    [...formOf(draft).querySelectorAll('[name=port]')].at(-1).focus();
  };
  const onsubmit = (event) => {
    event.preventDefault();
    submit(draft);
  };
  const trunkEnds = new Set(state.data.links.items.filter((link) => link.kind === 'trunk').flatMap((link) => link.ports));
  return h('form.card.chosen', {'data-key': draft.key, 'aria-label': isNew ? 'New tenant' : `Tenant ${draft.name}`, onsubmit},
    draft.conflict?.name === nameOf(draft) && conflictCard(draft),
    h('div.row.fields', field('Name', draft, 'name', {disabled: !isNew, title: draft.name}, draft.submitted && nameError(draft)),
      field('Label', draft, 'label', {placeholder: isNew ? 'allocate one' : 'keep it'}, remarksOn(draft, draft)[0]?.cause)),
    pairs(draft.metadata),
    slice(listOf(draft), draft.endpoints).map((endpoint, index) => endpointRow(draft, endpoint, pageOf(listOf(draft)).offset + index, trunkEnds)),
    pager(listOf(draft), draft.endpoints.length),
    h('p.faint', 'Add every port of a shared LAN, so that any of them can forward.'),
    h('div.row', {'data-key': 'actions'}, button('Add endpoint', add), h('span.grow'), button('Cancel', () => close(draft)), h('button.primary', 'Preview')));
}

export const forms = () => drafts.map(form);
