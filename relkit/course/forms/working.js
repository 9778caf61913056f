// A box for a student's own working. Each line gets its sign once the caret has left it.
/* global h, show, button */

/** `ask(text)` gives Python's verdicts, and `onChecked` hears each of them. */
export function workingBox(words, ask, onChecked = () => {}, onNextStep = () => {}) {
  const gutter = h("div.gutter", { "aria-hidden": true });
  const lines = h("div.lines");
  const told = h("p.told", { role: "status" });
  const hint = h("p.hints", { role: "status" });
  let [asked, result] = [null, { lines: [] }];

  const caretLine = () => text.value.slice(0, text.selectionStart).split("\n").length;
  /** A verdict holds only while its line, and all above it, stand as they were checked. */
  const draw = () => {
    const [now, then] = [text.value.split("\n"), (result.text ?? "").split("\n")];
    const changed = now.findIndex((line, i) => line !== then[i]);
    const valid = result.lines.filter((x) => x.number <= (changed < 0 ? now.length : changed));
    const at = (i) => valid.find((line) => line.number === i + 1) ?? {};
    text.rows = Math.max(4, now.length + 1);
    gutter.replaceChildren(
      ...now.map((_, i) => h("div", { "data-status": at(i).kind ?? "" }, `${i + 1} ${at(i).sign ?? ""}`)),
    );
    show(lines, valid.map((line) => line.html).join(""));
  };
  const check = async () => {
    if (asked === text.value) return;
    const typed = (asked = text.value);
    const reply = await ask(typed);
    if (typed !== asked) return;
    result = { lines: [], ...reply, text: typed };
    told.textContent = reply.error ?? reply.summary;
    hint.textContent = "";
    draw();
    onChecked(result);
  };
  let line = 1;
  const moved = () => line !== (line = caretLine()) && check();
  const text = h("textarea", {
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    maxlength: words.longest_working,
    placeholder: words.working_example,
    "aria-label": words.working,
    oninput() {
      draw();
      moved();
      if (text.value[text.selectionStart - 1] === "\n") check(); // whole lines were pasted
    },
    onkeyup: moved,
    onclick: moved,
    onchange: check,
  });
  const nextStep = async () => {
    asked = null;
    const checking = check();
    onNextStep();
    await checking;
    hint.textContent = result.hint ?? "";
  };
  const element = h(
    "div.working",
    {},
    h("div.page", {}, gutter, text),
    h("div.help", {}, button(words.check_working, check), button(words.next_step, nextStep), told),
    hint,
    lines,
  );
  draw();
  return { element, text, check };
}
