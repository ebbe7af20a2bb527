// What the forms of the Trace panel share: their fields, their refusals, and the cards of their answers.
import {h} from './dom.js';
import {short} from './names.js';
import {button, failure, field, pill, portField} from './parts.js';
import {portOf, switchOf} from './search.js';
import {state, update} from './state.js';

const address = (text) => (/^[\da-f]{12}$/i.test(text) ? text.match(/../g).join(':') : text);
const place = (text) => switchOf(text) ?? address(portOf(text));
/** A name in parentheses may have a comma. */
export const listed = (text = '') => text.split(/,(?![^(]*\))/).map(portOf).filter(Boolean);
const SPELLINGS = {port: portOf, from: place, to: place, source: address, destination: address, down: (text) => listed(text).join()};

/** Replaces one part of `state.trace`, which has the `plan` of a trace and the `frames` of a ping or a verification. */
export function showAnswer(part, answer) {
  const trace = {...state.trace, [part]: answer};
  update({trace: trace.plan || trace.frames ? trace : null});
}

/** A form's values, and the last refusal of them. */
export class Question {
  error = null;

  constructor(values) {
    this.values = values;
  }

  /** The values that are filled in, as the API takes them. */
  given() {
    return Object.fromEntries(Object.entries(this.values).map(([name, value]) => [name, SPELLINGS[name]?.(value.trim()) ?? value]).filter(([, value]) => value));
  }

  field(caption, name, attributes) {
    return field(caption, this.values, name, attributes, this.#cause(name));
  }

  portField(caption, name, attributes, wanted = (port) => port.role !== 'trunk') {
    return portField(caption, this.values, name, attributes, wanted, this.#cause(name));
  }

  #cause(name) {
    return this.error?.fields?.find((bad) => bad.path === name)?.cause;
  }

  /** Whatever of the refusal is not shown at a field. */
  refusal() {
    const elsewhere = this.error?.fields?.filter((bad) => !Object.hasOwn(this.values, bad.path));
    if (elsewhere && this.error.fields.length) return elsewhere.length > 0 && failure({fields: elsewhere});
    return this.error && failure({message: this.error.message});
  }
}

export const suggestions = (id, values) => h('datalist', {id, 'data-key': id}, values.map((value) => h('option', {value})));

/** `old` says why the answer may no longer hold. */
export function answerCard(part, {summary, bad, old, buttons}, ...content) {
  return h(`section.card.${part}`, {role: 'status', 'data-key': part, class: old ? 'old' : undefined},
    h('div.row', old && pill('old', 'warn'), h(bad && !old ? 'h2.grow.error' : 'h2.grow', short(summary)), buttons,
      button('Clear', () => showAnswer(part, undefined))),
    old && h('p', old), content);
}
