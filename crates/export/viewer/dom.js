// Builders of elements. Strings only ever become text nodes.

/** @import { Colour } from "viewer/data.js" */
/** @typedef {Node | string} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {Child[]} children
 */
export function element(tag, properties, children = []) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  for (const child of children) made.append(child);
  return made;
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @type {(value: number, decimals?: number) => string} */
export const figure = (value, decimals = 0) =>
  value.toLocaleString("en", { maximumFractionDigits: decimals });

/** @type {(title: string, children: Child[]) => HTMLElement} */
export const section = (title, children) =>
  element("section", {}, [element("h2", {}, [title]), ...children]);

/** @type {(...children: Child[]) => HTMLElement} */
export const row = (...children) => element("div", { className: "row" }, children);

/** Text in which no line ends within a number or a position. @type {(text: string) => Child[]} */
const withWholeNumbers = (text) =>
  text
    .split(/(-?\d+(?:[.,]-?\d+)*)/)
    .map((piece, k) => (k % 2 ? element("span", { className: "whole" }, [piece]) : piece));

/** @type {(text: string) => HTMLElement} */
export const value = (text) => element("span", { className: "value" }, withWholeNumbers(text));

/** @type {(text: string) => HTMLElement} */
export const prose = (text) => element("p", {}, withWholeNumbers(text));

/** @type {(name: string, text: string) => HTMLElement} */
export const fact = (name, text) =>
  element("div", { className: "row fact" }, [
    element("span", {}, withWholeNumbers(name)),
    value(text),
  ]);

/** @type {(text: string, onclick: () => void) => HTMLElement} */
export const button = (text, onclick) => element("button", { type: "button", onclick }, [text]);

/** @param {Colour} colour */
export function swatch(colour) {
  const made = element("span", { className: "swatch" });
  made.style.background = `rgb(${colour.join(" ")})`;
  return made;
}

/** @type {(name: string, checked: boolean, set: (checked: boolean) => void, label: Child[]) => HTMLElement} */
export function toggle(name, checked, set, label) {
  const box = element("input", { type: "checkbox", name, checked });
  box.onchange = () => set(box.checked);
  return element("label", { className: "row" }, [box, ...label]);
}

/** @type {(name: string, options: string[], chosen: number, set: (index: number) => void) => HTMLElement} */
export function choice(name, options, chosen, set) {
  const list = element(
    "select",
    { name, ariaLabel: name },
    options.map((text) => new Option(text)),
  );
  list.selectedIndex = chosen;
  list.onchange = () => set(list.selectedIndex);
  return row(list);
}

/** @type {(name: string, range: number[], at: number, set: (value: number) => void) => HTMLInputElement} */
export function slider(name, [min, max], at, set) {
  const input = element("input", {
    type: "range",
    name,
    ariaLabel: name,
    min: `${min}`,
    max: `${max}`,
    step: "any",
  });
  input.valueAsNumber = at;
  input.oninput = () => set(input.valueAsNumber);
  return input;
}

/** Text with a button that copies it. @param {string} name @param {string} text */
export function copyable(name, text) {
  const field = element("input", {
    type: "text",
    name,
    ariaLabel: name,
    readOnly: true,
    value: text,
  });
  const copy = button("Copy", async () => {
    field.select();
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "Selected";
    }
  });
  return row(field, copy);
}
