// Makes elements. Text only ever becomes a text node, so nothing that is shown can be markup.

type Value = string | number | boolean | null | undefined;
export type Child = Node | string | null | undefined | false;
type Listeners = {
  [Name in keyof GlobalEventHandlersEventMap as `on${Name}`]?: (
    event: GlobalEventHandlersEventMap[Name],
  ) => void;
};
type Attributes = Listeners & { [name: string]: Value | ((event: never) => void) };

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name.slice(2), value as EventListener);
    } else {
      set(element, { [name]: value });
    }
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

/** Touches only what differs, since most of a frame is as the last one was. */
export function set(element: Element, attributes: Record<string, Value>): void {
  for (const [name, value] of Object.entries(attributes)) {
    const isWord = name.startsWith("aria-");
    if (value === null || value === undefined || (value === false && !isWord)) {
      element.removeAttribute(name);
    } else {
      const text = value === true && !isWord ? "" : String(value);
      if (element.getAttribute(name) !== text) element.setAttribute(name, text);
    }
  }
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Whether it is a place that has an undo of its own. */
export function isInText(target: EventTarget | null): boolean {
  const fields = "input:not([type=range], [type=checkbox], [type=radio]), textarea, .cm-editor";
  return target instanceof Element && target.closest(fields) !== null;
}

export function isTyping(target: EventTarget | null): boolean {
  return (
    isInText(target) || (target instanceof Element && target.closest("select, dialog") !== null)
  );
}
