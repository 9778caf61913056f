// What Python has worked out for the sketch, and the line that rebuilds it.
/* global h */

/** A screen reader would say an alert again each time that it was written. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** `light(kind, names)` picks a path or a cut out on the canvas. */
export function answerPanel(words, light) {
  const outOfDate = h("p.alarm");
  const results = h("div.results");
  const code = h("input", { readonly: "", "aria-label": "Python" });
  let shown = null;

  function copy() {
    code.select();
    // The clipboard's own interface is missing on a server without HTTPS.
    if (navigator.clipboard) navigator.clipboard.writeText(code.value);
    else document.execCommand("copy");
  }
  const copyButton = h("button", { type: "button", onclick: copy }, words.copy);

  function setButton(kind, names) {
    const [on, off] = [() => light(kind, names), () => light(kind, [])];
    const listeners = { onpointerenter: on, onfocus: on, onclick: on, onmouseleave: off, onblur: off };
    return h("button", { type: "button", ...listeners }, `{${names.join(", ")}}`);
  }

  function result(key, value) {
    if (Array.isArray(value)) return h("div", {}, ...value.map((names) => setButton(key, names)));
    return h(["paths", "cuts"].includes(key) ? "p" : `p.result.${key}`, {}, value);
  }

  return {
    element: h("div.answer", { "aria-live": "polite" }, outOfDate, results),
    rebuild: h("div.rebuild", {}, code, copyButton),
    show(answer, isLate, isGone) {
      setText(outOfDate, isLate ? words.outOfDate : isGone ? words.frozen : "");
      results.classList.toggle("stale", isLate || isGone);
      code.disabled = copyButton.disabled = isLate;
      if (answer === shown) return;
      shown = answer;
      code.value = answer.code;
      results.replaceChildren(...answer.notes.map((note) => h("p.problem", {}, note)));
      for (const key of ["polynomial", "value", "paths", "cuts"].filter((each) => each in answer)) {
        results.append(h("h4", {}, words[key]), result(key, answer[key]));
      }
    },
  };
}
