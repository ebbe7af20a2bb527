// Every change is shown before it is made.
import {call} from './api.js';
import {byId, h, render} from './dom.js';
import {short} from './names.js';
import {failure, id, table} from './parts.js';
import {update} from './state.js';

const WAIT_SECONDS = 20;

function describe({changed, label, forwarders, rules, conflicts}) {
  if (!changed) return h('p', 'Nothing would change.');
  const port = (name) => (name ? id(name) : 'none');
  return h('div.changes',
    label && h('p', 'Its label would be ', h('code', label), '.'),
    conflicts.map((conflict) => h('p.error', `Labels ${conflict.labels.join(', ')} would be out of service, in conflict with VLAN ${conflict.vlan}.`)),
    forwarders.length
      ? table(['Link', 'VLANs', 'Forwarder now', 'Then'], forwarders.map((move) => [id(move.link), move.vlans, port(move.from), port(move.to)]))
      : h('p.faint', 'No forwarder would move.'),
    rules.length
      ? table(['Switch', 'Rules added', 'Rules removed'], rules.map((change) => [id(change.device), change.added, change.removed]))
      : h('p.faint', 'No rule would change.'));
}

/**
 * Shows a dry run, and makes the change if the user agrees. `onStored` runs once it is stored.
 * With a `precondition` on one object, changes to others may come in between.
 */
export async function preview({title, verb, method, path, body, precondition, onStored}) {
  const dialog = byId('preview');
  const opening = Symbol('one opening of the dialog');
  const show = (content, action, dismiss = 'Cancel') => dialog.opening === opening && render(dialog,
    h('h2', {id: 'preview-title'}, title), h('div', {'aria-live': 'polite'}, content),
    h('div.row', h('span.grow'), h('button', {type: 'button', onclick: () => dialog.close()}, dismiss),
      h('button.primary', {type: 'button', disabled: !action, onclick: action}, verb)));

  // With the dry run's ETag, nothing but what was shown can be stored.
  async function apply(etag) {
    show(h('p.faint', 'Waiting for the switches…'), null, 'Close');
    try {
      const {answer, status} = await call(method, path, {wait: true, timeout: WAIT_SECONDS}, body, precondition ?? {'If-Match': etag});
      onStored?.();
      if (status === 202) {
        show(h('p.error', short(`Stored, but not yet confirmed: ${answer.reason ?? answer.waitingFor?.join('; ') ?? ''}`)), null, 'Close');
      } else if (dialog.opening === opening) {
        dialog.close();
      }
    } catch (error) {
      if (error.status === 412) await dryRun('Someone else has changed the campus. This is what would happen now.');
      else show(failure(error), null, 'Close');
    }
    update();
  }

  async function dryRun(remark) {
    try {
      const {answer, etag} = await call(method, path, {dryRun: true}, body, precondition);
      show([remark && h('p.error', remark), describe(answer)], () => apply(etag));
    } catch (error) {
      show(failure(error));
    }
  }

  dialog.opening = opening;
  show(h('p.faint', 'Working out what would change…'));
  dialog.showModal();
  await dryRun();
}
