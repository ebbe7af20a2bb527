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

/** Makes an element's content equal to the children in place, so that focus and selection outlast a refresh. */
export function render(parent, ...children) {
  const wanted = nodes(children);
  const keys = new Set(wanted.map(key));
  // Remove obsolete children first, so that the remaining children keep their elements.
  [...parent.childNodes].filter((old) => !keys.has(key(old))).forEach((old) => old.remove());
  wanted.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (old && key(old) === key(fresh)) update(old, fresh);
    else parent.insertBefore(fresh, old ?? null);
  });
  [...parent.childNodes].slice(wanted.length).forEach((old) => old.remove());
}

const key = (node) => node.nodeName + (node.dataset?.key ?? '');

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
    if (old[name] !== value) old[name] = value;
  }
  old.properties = fresh.properties;
}

export const byId = (id) => document.getElementById(id);
