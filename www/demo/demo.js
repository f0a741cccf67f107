/** @type {typeof import("../js/api.js")} */
const { load } = await import(new URL("../api.js", import.meta.url).href);
const treelab = await load();

const rules = /** @type {HTMLTextAreaElement} */ (document.getElementById("rules"));
const outcome = /** @type {HTMLElement} */ (document.getElementById("outcome"));
const drawing = /** @type {HTMLElement} */ (document.getElementById("drawing"));

function update() {
  /** @type {import("../js/api.js").Fields} */
  const workspace = { bench: "gncn", rules: rules.value, input: "(S (A (A a) b))" };
  try {
    outcome.textContent = treelab.run(workspace)[0].summary;
    drawing.innerHTML = treelab.render(workspace, "svg");
  } catch (error) {
    outcome.textContent = String(error);
  }
}

rules.addEventListener("input", update);
update();

export {};
