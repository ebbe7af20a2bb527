// Every change is shown before it is made, and the page finds out what became of one whose answer is lost.
import {call} from './api.js';
import {byId, h, render} from './dom.js';
import {inWords} from './names.js';
import {button, failure, id, table} from './parts.js';
import {reload} from './reads.js';
import {update} from './state.js';

const WAIT_SECONDS = 20;
const RETRY_MS = 1000;

/** After these, a change may or may not have been stored. */
const isUnknown = ({status}) => status === undefined || status >= 500;

function describe({changed, label, forwarders, rules, conflicts, warnings = []}) {
  if (!changed) return h('p', 'Nothing would change.');
  const port = (name) => (name ? id(name) : 'none');
  return [
    warnings.map(({cause}) => h('p.warning', `Warning: ${inWords(cause)}.`)),
    label && h('p', 'Its label would be ', h('code', label), '.'),
    conflicts.map((conflict) => h('p.error', `Labels ${conflict.labels.join(', ')} would be out of service, in conflict with VLAN ${conflict.vlan}.`)),
    forwarders.length
      ? table(['Link', 'VLANs', 'Forwarder now', 'Then'], forwarders.map((move) => [id(move.link), move.vlans, port(move.from), port(move.to)]))
      : h('p.faint', 'No forwarder would move.'),
    rules.length
      ? table(['Switch', 'Rules added', 'Rules removed'], rules.map((change) => [id(change.device), change.added, change.removed]))
      : h('p.faint', 'No rule would change.')];
}

/**
 * Shows a dry run, and makes the change if the user agrees.
 * - `note` resolves to something to show above the effects.
 * - With a `precondition` on one object, changes to others may come in between. If it fails, `onConflict` may resolve to
 *   something to show; otherwise it has shown the conflict itself.
 * - `onFields` gets the fields that are refused, and those that have a warning.
 * - `onStored` runs once the change is stored.
 */
export async function preview({title, verb, method, path, body, note, precondition, onConflict, onFields, onStored}) {
  const dialog = byId('preview');
  const opening = Symbol('one opening of the dialog');
  const isOpen = () => dialog.open && dialog.opening === opening;
  const show = (content, action, dismiss = 'Cancel', text = verb) => isOpen() && render(dialog,
    h('h2', {id: 'preview-title'}, title), h('div.changes', {'aria-live': 'polite'}, content),
    h('div.row', h('span.grow'), button(dismiss, () => dialog.close()),
      dismiss === 'Cancel' && h('button.primary', {type: 'button', disabled: !action, onclick: action}, text)));
  const tell = (content) => show(content, null, 'Close');

  function stored(message) {
    if (message) tell(message);
    else if (isOpen()) dialog.close();
    onStored?.();
    reload();
  }

  /** Whether the request would change nothing, whoever has made it so. */
  async function isStored() {
    try {
      return !(await call(method, path, {dryRun: true}, body)).answer.changed;
    } catch (error) {
      if (isUnknown(error)) throw error;
      return method === 'DELETE' && error.status === 404;
    }
  }

  async function recover(lost) {
    tell(h('p.warning', `The answer was lost (${lost.message}). Finding out whether the change was stored…`));
    while (isOpen()) {
      try {
        if (await isStored()) stored(h('p', 'The answer was lost, but the change is stored.'));
        else await dryRun('The answer was lost, and the change is not stored. It is safe to try again.');
        return;
      } catch {
        await new Promise((resolve) => { setTimeout(resolve, RETRY_MS); });
      }
    }
  }

  async function refused(error) {
    if (error.status !== 412 || !onConflict) {
      onFields?.(error.fields ?? [], []);
      show(failure(error));
    } else if (await isStored()) {
      stored(h('p', method === 'DELETE' ? 'It is gone already.' : 'It is stored like this already.'));
    } else {
      const content = await onConflict();
      if (content) tell(content);
      else if (isOpen()) dialog.close();
    }
  }

  // With the dry run's ETag, nothing but what was shown can be stored.
  async function apply(etag) {
    tell(h('p.faint', 'Waiting for the switches…'));
    try {
      const {answer, status} = await call(method, path, {wait: true, timeout: WAIT_SECONDS}, body, precondition ?? {'If-Match': etag});
      stored(status === 202 && h('p.error', inWords(`Stored, but not yet confirmed: ${answer.reason ?? answer.waitingFor?.join('; ') ?? ''}`)));
    } catch (error) {
      if (isUnknown(error)) await recover(error);
      else if (error.status !== 412) await refused(error);
      // A browser repeats a request whose connection broke, so the other writer may be the first try.
      else if (await isStored().catch(() => false)) stored();
      else await dryRun('Someone else has changed the campus. This is what would happen now.');
    }
    update();
  }

  async function dryRun(remark) {
    try {
      const {answer, etag} = await call(method, path, {dryRun: true}, body, precondition);
      const warnings = answer.warnings ?? [];
      onFields?.([], warnings);
      show([remark && h('p.error', remark), await note?.(), describe(answer)], () => apply(etag), 'Cancel', warnings.length ? `${verb} anyway` : verb);
    } catch (error) {
      await refused(error).catch((next) => show(failure(next)));
    }
    update();
  }

  dialog.opening = opening;
  dialog.showModal();
  show(h('p.faint', 'Working out what would change…'));
  await dryRun();
}
