// Elements are built from nodes and text, never from markup, so that what users typed stays text.

const isProperty = (name) => name.startsWith('on') || name === 'value' || name === 'checked';

function nodes(children) {
  return [children].flat(Infinity).filter((child) => child || child === 0)
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

/** h('p.faint', {title: 'x'}, 'text', child). The attributes may be left out. */
export function h(selector, ...children) {
  const [tag, ...classes] = selector.split('.');
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  const element = document.createElement(tag);
  element.append(...nodes(children));
  element.selector = selector;
  element.properties = {};
  for (const [name, value] of Object.entries(attributes)) {
    if (isProperty(name)) {
      element[name] = element.properties[name] = value;
    } else if (value !== false && value !== undefined) {
      element.setAttribute(name, value === true ? '' : value);
    }
  }
  if (classes.length) element.classList.add(...classes);
  return element;
}

/**
 * Makes an element's content equal to the children in place. An element lasts as long as its key, and the one with the
 * focus is never moved, so that focus, selection and typing outlast a redraw.
 */
export function render(parent, ...children) {
  const spare = new Map();
  for (const old of [...parent.childNodes].reverse()) {
    const name = key(old);
    if (!spare.has(name)) spare.set(name, []);
    spare.get(name).push(old);
  }
  const wanted = nodes(children).map((fresh) => {
    const old = spare.get(key(fresh))?.pop();
    if (old) update(old, fresh);
    return old ?? fresh;
  });
  [...spare.values()].flat().forEach((old) => old.remove());
  let next = parent.firstChild;
  for (const node of wanted) {
    if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** Without `data-key`, an element is known by its selector and by the first input that it is or holds. */
function key(node) {
  if (!(node instanceof Element)) return node.nodeName;
  const input = () => (node.matches('input, select') ? node : node.querySelector('input, select'));
  return `${node.selector} ${node.dataset.key ?? input()?.name ?? ''}`;
}

function update(old, fresh) {
  if (old instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  old.getAttributeNames().filter((name) => !fresh.hasAttribute(name)).forEach((name) => old.removeAttribute(name));
  for (const {name, value} of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  render(old, [...fresh.childNodes]);
  for (const name of Object.keys({...old.properties, ...fresh.properties})) {
    const value = fresh.properties[name] ?? null;
    const isKept = old instanceof HTMLInputElement && value === old.properties[name];
    if (!isKept && old[name] !== value) old[name] = value;
  }
  old.properties = fresh.properties;
}

// A redraw writes to an input only if the page wants another value than the one that it last drew or was told of.
for (const type of ['input', 'change']) {
  addEventListener(type, ({target}) => {
    for (const name of ['value', 'checked'].filter((each) => each in (target.properties ?? {}))) target.properties[name] = target[name];
  }, true);
}

export const byId = (id) => document.getElementById(id);
