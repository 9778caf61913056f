// A closing question: a box or a choice for each part, one Check for all, and the explanation.
/* global h, show, frame, button, connect, questionBox */

/** As much of a `questionBox` as a choice needs. Its `value` is the chosen option's place. */
function choiceBox(part, check) {
  const name = `relkit-${Math.random().toString(36).slice(2)}`;
  const verdict = h("div.verdict", { role: "status" });
  const input = { value: "" };
  const update = (state) => {
    const isCurrent = state.text === input.value;
    section.dataset.status = isCurrent ? state.status : "";
    show(verdict, isCurrent ? state.verdict : "");
  };
  const option = (html, place) => {
    const onchange = () => {
      input.value = `${place}`;
      update({});
    };
    const onkeydown = (event) => event.key === "Enter" && check();
    const radio = h("input", { type: "radio", name, onchange, onkeydown });
    return h("label", {}, radio, h("span", { html }));
  };
  const options = h("fieldset", {}, h("legend", { html: part.prompt }), ...part.options.map(option));
  const section = h("section.question", {}, options, verdict);
  return { section, input, update };
}

function render({ model, el }) {
  const words = model.get("words");
  const trouble = h("p.trouble", { role: "alert" });
  const line = connect(model, (health) => (trouble.textContent = words[health] ?? ""));
  const explanation = h("div.unfolded", {
    hidden: "",
    role: "region",
    "aria-label": words.explanation,
    tabindex: -1,
  });
  const open = () => {
    explanation.hidden = false;
    offer.hidden = true;
  };
  const offer = button(words.explain, () => {
    open();
    explanation.focus();
  });
  offer.hidden = true;

  const check = async () => {
    const reply = await line.ask({ action: "check", texts: boxes.map((box) => box.input.value) });
    trouble.textContent = reply.error ?? "";
    reply.parts?.forEach((state, i) => boxes[i].update(state));
    if (!reply.explanation) return;
    show(explanation, reply.explanation);
    if (reply.is_right) open();
    else offer.hidden = !explanation.hidden;
  };
  const boxes = model.get("parts").map((part, i) => {
    if (part.options.length) return choiceBox(part, check);
    const ask = (action, { text }) => (action === "check" ? check() : line.ask({ action, part: i, text }));
    return questionBox(part, { words, ask, field() {} });
  });

  el.append(
    frame(
      ".alone.closing",
      words,
      trouble,
      h("div.asks", { html: model.get("asks") }),
      ...boxes.map((box) => box.section),
      h("div.tools", {}, button(words.check, check, ".main"), offer),
      explanation,
    ),
  );
  return line.close;
}
export default { render };
