// A working box on its own, under a system's diagram. The browser keeps its text.
/* global h, show, frame, connect, workingBox */

function render({ model, el }) {
  const words = model.get("words");
  const trouble = h("p.trouble", { role: "alert" });
  const line = connect(model, (health) => (trouble.textContent = words[health] ?? ""));
  const givens = h("div");
  const box = workingBox(words, (text) => line.ask({ text }));
  const key = `relkit-working:${location.pathname}:${model.get("key")}`;
  const take = () => {
    box.text.value = model.get("text");
    box.check();
  };
  try {
    box.text.addEventListener("input", () => localStorage.setItem(key, box.text.value));
    box.text.value = model.get("text") || (localStorage.getItem(key) ?? "");
  } catch {
    box.text.value = model.get("text"); // storage may be switched off
  }
  if (box.text.value) box.check();
  model.on("change:givens", () => show(givens, model.get("givens")));
  model.on("change:given_at", take);
  show(givens, model.get("givens"));
  el.append(frame(".alone", words, trouble, givens, box.element));
  return line.close;
}
export default { render };
