// Describes pages as plain trees and patches the document to match, so that a refresh keeps the
// focus, the selection and the scroll position. Text only ever becomes text nodes, never markup.

const SVG = "http://www.w3.org/2000/svg";
const shown = new WeakMap();

/**
 * `h("a.link", {href, onclick}, …children)`. Special attributes: `key` keeps an element through a
 * reordering, `vars` sets CSS variables, and `draw(element)` takes over the element's inside.
 */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const given = rest[0]?.constructor === Object && !rest[0].tag ? rest.shift() : {};
  const names = [...classes, given.class].filter(Boolean).join(" ");
  return { tag, attributes: names ? { ...given, class: names } : given, children: nodes(rest) };
}

export function render(parent, ...children) {
  patchChildren(parent, nodes(children));
}

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== null && child !== undefined && child !== false && child !== "")
    .map((child) => (child.tag ? child : String(child)));
}

function identity(node, index) {
  if (typeof node === "string") return `text ${index}`;
  const { key } = node.attributes;
  return key === undefined ? `${node.tag} ${index}` : `${node.tag}#${key}`;
}

function patchChildren(parent, children) {
  const old = new Map([...parent.childNodes].map((element) => [shown.get(element)?.id, element]));
  const elements = children.map((node, index) => {
    const id = identity(node, index);
    const element = old.get(id) ?? create(node, parent);
    old.delete(id);
    patch(element, node, id);
    return element;
  });
  for (const element of old.values()) element.remove();
  const focused = document.activeElement;
  let next = parent.firstChild;
  for (const element of elements) {
    if (element === next) next = next.nextSibling;
    else parent.insertBefore(element, next);
  }
  if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
}

function create(node, parent) {
  if (typeof node === "string") return document.createTextNode(node);
  const drawing = node.tag === "svg" || parent.namespaceURI === SVG;
  return drawing ? document.createElementNS(SVG, node.tag) : document.createElement(node.tag);
}

function patch(element, node, id) {
  const before = shown.get(element)?.node;
  if (node === before) return;
  shown.set(element, { id, node });
  if (typeof node === "string") {
    element.data = node;
    return;
  }
  const { attributes } = node;
  if (!attributes.draw) patchChildren(element, node.children);
  for (const name in before?.attributes) if (!(name in attributes)) assign(element, name, null);
  for (const name in attributes) {
    if (attributes[name] !== before?.attributes[name]) assign(element, name, attributes[name]);
  }
  attributes.draw?.(element);
}

function assign(element, name, value) {
  if (name === "key" || name === "draw") return;
  if (name === "vars") for (const each in value) element.style.setProperty(`--${each}`, value[each]);
  else if (name.startsWith("on") || name === "value" || name === "checked") element[name] = value ?? "";
  else if (name.startsWith("aria-") && typeof value === "boolean") element.setAttribute(name, value);
  else if (value === null || value === undefined || value === false) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : value);
}
