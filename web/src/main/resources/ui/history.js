// Who changed what and when, the way back to an earlier version, and the changes that undo themselves unless they are confirmed.
import {actionButton} from './actions.js';
import {get} from './api.js';
import {h} from './dom.js';
import {short} from './names.js';
import {PAGE, adminButton, count, more, nothing, pageOf, pager, pill, search, searched, table, when} from './parts.js';
import {preview} from './preview.js';
import {state, updatePanel} from './state.js';

/** The preview of a rollback lists this many changes. */
const LISTED = 10;

/** The version whose differences are shown. */
let opened = null;

function differences({items, total}) {
  const value = (json) => (json === undefined ? h('span.faint', 'none') : h('code', short(JSON.stringify(json))));
  return h('div.differences',
    items.length ? table(['Place', 'Before', 'After'], items.map(({path, before, after}) => [h('code', short(path)), value(before), value(after)]))
      : h('p.faint', 'It changed no value.'),
    more(PAGE, total, 'REST and trillctl list the others.'));
}

/** The changes that a rollback takes back. They are read with each dry run, since others may add to them meanwhile. */
async function laterChanges(version) {
  const later = (await get('history', {limit: LISTED})).items.filter((change) => change.version > version);
  const total = (later[0]?.version ?? version) - version;
  return [h('p', `The configuration and all tenants return to version ${version}. That takes back ${count(total, 'change')}:`),
    table(['Version', 'By', 'Change'], later.map((change) => [change.version, change.author, short(change.summary)])),
    more(later.length, total, 'The history lists the others.')];
}

function rollBack(version) {
  preview({title: `Roll back to version ${version}`, verb: 'Roll back', method: 'POST', path: `history/${version}/rollback`, note: () => laterChanges(version)});
}

function card({version, time, author, comment, summary, confirmBy}, waiting) {
  const {change, latest} = state.data;
  const shown = opened === version;
  const toggle = () => {
    opened = shown ? null : version;
    updatePanel();
  };
  const decide = (verb) => actionButton(verb, 'POST', `history/${version}/${verb.toLowerCase()}`, `${verb} version ${version}`);
  const isPresent = version >= latest?.items[0]?.version;
  return h('section.card', {'data-key': version, class: waiting && 'chosen'},
    h('div.row', h('h2', `Version ${version}`), h('span.faint.grow', when(time), ` by ${author}`),
      h('button.link', {type: 'button', 'aria-expanded': String(shown), onclick: toggle}, shown ? 'Hide' : 'Differences'),
      latest && !waiting && (isPresent ? pill('in force', 'good') : adminButton('Roll back to', () => rollBack(version), `Roll back to version ${version}`))),
    h('p', short(summary)),
    comment && h('p.faint', comment),
    waiting && h('div.row', pill('unconfirmed'), h('span.grow', 'Undoes itself at ', when(confirmBy)), decide('Confirm'), decide('Undo')),
    shown && (change?.version === version ? differences(change.differences) : nothing('change', 'Loading…')));
}

export const changeHistory = {
  title: 'History',
  badge: ({unconfirmed}) => unconfirmed?.total,
  reads: () => ({
    history: ['history', {tenant: searched('history'), ...pageOf('history')}],
    latest: ['history', {limit: 1}],
    ...(opened !== null && {change: [`history/${opened}`, {limit: PAGE}]}),
  }),
  draw({history: page, unconfirmed}) {
    const waiting = unconfirmed?.items ?? [];
    return [search('history', 'The changes of one tenant, by its whole name'),
      waiting.map((change) => card(change, true)),
      page?.items.filter(({version}) => !waiting.some((change) => change.version === version)).map((change) => card(change, false)),
      !page?.total && nothing('history', searched('history') ? 'No change concerns that tenant.' : 'Nothing has been changed yet.'),
      page && pager('history', page.total)];
  },
};
