// Slides turn on keys and swipes. Those that an embedded figure uses must not reach its host page.

const TAKES_KEYS = "input, textarea, select, [contenteditable]";

/** @param {Event} event @param {string} selector */
const isWithin = ({ target }, selector) => target instanceof Element && target.closest(selector) !== null;

/** @param {KeyboardEvent} event */
function isUsed(event) {
  const presses = (event.key === " " || event.key === "Enter") && isWithin(event, "button, a, summary");
  return event.defaultPrevented || presses || event.key === "Tab" || isWithin(event, TAKES_KEYS);
}

/** @param {ShadowRoot} root */
export function keepInputWithin(root) {
  /** The keys that the figure took when they last went down. Some hosts act when a key comes up. */
  const taken = new Set();
  /** @param {string[]} names @param {(event: any) => boolean} isOurs */
  const keep = (names, isOurs) => names.forEach((name) => root.addEventListener(name, (event) => isOurs(event) && event.stopPropagation(), { passive: true }));

  keep(["keydown"], (/** @type {KeyboardEvent} */ event) => {
    if (isUsed(event)) taken.add(event.code);
    else taken.delete(event.code);
    return taken.has(event.code);
  });
  keep(["keypress", "keyup"], (/** @type {KeyboardEvent} */ event) => taken.has(event.code) || isWithin(event, TAKES_KEYS));
  keep(["copy", "cut", "paste"], (event) => isWithin(event, TAKES_KEYS));
  keep(["touchstart", "touchmove", "touchend", "pointerdown", "pointermove", "pointerup"], (/** @type {PointerEvent} */ event) => event.pointerType !== "mouse" && isWithin(event, `.canvas, ${TAKES_KEYS}`));
}
