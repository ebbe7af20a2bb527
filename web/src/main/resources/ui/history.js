// Who changed what and when, and the changes that undo themselves unless they are confirmed.
import {call, get} from './api.js';
import {h} from './dom.js';
import {PAGE, SHORT_PAGE, adminButton, empty, failure, more, pager, pill, table} from './parts.js';
import {state, update} from './state.js';

/** The change whose differences are shown. They never change, so they are read once. */
let opened = null;
/** Why the last button failed. */
let error = null;

async function attempt(action) {
  try {
    error = null;
    await action();
  } catch (thrown) {
    error = thrown;
  }
  update();
}

const when = (time) => h('time', {title: new Date(time).toISOString()}, new Date(time).toLocaleString('en-GB'));

function differences({items, total}) {
  const value = (json) => (json === undefined ? h('span.faint', 'none') : h('code', JSON.stringify(json)));
  return h('div.differences',
    items.length ? table(['Place', 'Before', 'After'], items.map(({path, before, after}) => [h('code', path), value(before), value(after)]))
      : h('p.faint', 'It changed no value.'),
    more(PAGE, total, 'REST and trillctl list the others.'));
}

function card({version, time, author, comment, summary, confirmBy}, waiting) {
  const shown = opened?.version === version;
  const toggle = () => attempt(async () => { opened = shown ? null : await get(`history/${version}`, {limit: PAGE}); });
  const decide = (verb) => adminButton(verb, () => attempt(() => call('POST', `history/${version}/${verb.toLowerCase()}`)), `${verb} version ${version}`);
  return h('section.card', {'data-key': version, class: waiting && 'chosen'},
    h('div.row', h('h2', `Version ${version}`), h('span.faint.grow', when(time), ` by ${author}`),
      h('button.link', {type: 'button', 'aria-expanded': String(shown), onclick: toggle}, shown ? 'Hide' : 'Differences')),
    h('p', summary),
    comment && h('p.faint', comment),
    waiting && h('div.row', pill('unconfirmed'), h('span.grow', 'Undoes itself at ', when(confirmBy)), decide('Confirm'), decide('Undo')),
    shown && differences(opened.differences));
}

export const changeHistory = {
  title: 'History',
  badge: ({unconfirmed}) => unconfirmed.total,
  reads: () => ({history: ['history', {offset: state.historyOffset, limit: SHORT_PAGE}]}),
  draw({history: page, unconfirmed}) {
    if (!page) return null;
    const waiting = new Set(unconfirmed.items.map(({version}) => version));
    return [error && failure(error), !page.total && empty('Nothing has been changed yet.'),
      unconfirmed.items.map((change) => card(change, true)),
      page.items.filter(({version}) => !waiting.has(version)).map((change) => card(change, false)),
      pager('historyOffset', page.total)];
  },
};
