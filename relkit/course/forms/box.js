// One question: its prompt, a box that shows how it is being read, the verdict, and help.
/* global h, soon, workingBox */

/** Only what has changed is written, or a screen reader would announce it again. */
export function show(element, html) {
  if (element.shown !== html) element.innerHTML = element.shown = html;
}

/** A form's outer element. It keeps Jupyter from taking keys, and Enter from a text box. */
export function frame(kind, words, ...children) {
  const attributes = { lang: words.language, "data-lm-suppress-shortcuts": "" };
  const made = h(`div.relkit.relkit-form${kind}`, attributes, ...children);
  made.addEventListener("beforeinput", (event) => event.stopPropagation(), true);
  return made;
}

export function button(label, action, kind = "") {
  return h(`button${kind}`, { type: "button", onclick: action }, label);
}

/** A button that opens a panel, which Python fills when it is first wanted. */
function unfolding(label, fetch) {
  const panel = h("div.unfolded", { hidden: "", role: "region", "aria-label": label, tabindex: 0 });
  const set = (open) => {
    panel.hidden = !open;
    toggle.setAttribute("aria-expanded", open);
  };
  const open = async () => {
    if (!panel.shown) {
      toggle.setAttribute("aria-busy", true);
      show(panel, (await fetch()).html ?? "");
      toggle.removeAttribute("aria-busy");
    }
    for (const other of panel.parentNode.querySelectorAll(".unfolded")) other.close();
    set(true);
    toggle.scrollIntoView({ block: "nearest" });
  };
  panel.close = () => set(false);
  const toggle = button(label, () => (panel.hidden ? folded.wanted() : set(false)));
  const folded = { toggle, panel, open, wanted: open };
  set(false);
  return folded;
}

/**
 * `host` has `words`, `ask(action, request)`, and `field(id, element)`, which keeps its text. It
 * may have `onNextStep()`, to hear when the working's next step is asked for.
 */
export function questionBox(question, host) {
  const { words } = host;
  const id = `relkit-${Math.random().toString(36).slice(2)}`;
  const ask = (action, more) => host.ask(action, { question: question.name, ...more });
  let state = {};

  const reading = h("div.reading", { id: `${id}-reading` });
  const verdict = h("div.verdict", { role: "status" });
  const hints = h("div.hints", { "aria-live": "polite" });
  const read = soon(async () => {
    const text = input.value;
    const { html } = await ask("read", { text });
    if (text === input.value) show(reading, html ?? "");
  }, 120);
  const check = async () => {
    const slow = setTimeout(() => checkButton.setAttribute("aria-busy", true), 400);
    await ask("check", { text: input.value });
    clearTimeout(slow);
    checkButton.removeAttribute("aria-busy");
  };
  const checkButton = button(words.check, check, ".main");
  const input = h("input", {
    id,
    type: "text",
    maxlength: question.longest,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    "aria-describedby": `${id}-advice ${id}-reading`,
    oninput() {
      section.dataset.status = "";
      show(verdict, "");
      read();
    },
    onkeydown: (event) => event.key === "Enter" && !event.isComposing && check(),
  });
  host.field(`answer:${question.name}`, input);
  const type = (text) => {
    input.value = text;
    input.dispatchEvent(new Event("input"));
  };

  // The set being built is the last in the box, so typing and clicking can be mixed.
  const lastSet = () => {
    const found = input.value.match(/\{([^{}]*)\}\s*$/);
    const names = found ? found[1].split(",").map((name) => name.trim()) : [];
    return { before: input.value.slice(0, found?.index), names: names.filter(Boolean), found };
  };
  const withSet = (before, names) =>
    [before.replace(/[\s,]*$/, ""), `{${names.join(", ")}}`].filter(Boolean).join(", ");
  const pick = (name) => {
    const { before, names } = lastSet();
    type(withSet(before, names.includes(name) ? names.filter((x) => x !== name) : [...names, name]));
  };
  const nextSet = () => lastSet().names.length && type(withSet(input.value, []));

  const working = workingBox(
    words,
    (text) => ask("working", { text }),
    ({ answer }) => {
      if (!answer || answer === filled) return;
      filled = answer;
      if (section.dataset.status === "right") return;
      type(answer);
      check();
    },
    host.onNextStep,
  );
  let filled; // once only, so that the student can still type another answer
  const openWorking = (open) => {
    working.element.hidden = !open;
    workingToggle.setAttribute("aria-expanded", open);
    if (open && working.text.value) working.check();
  };
  const workingToggle = button(words.working, (event) => {
    openWorking(working.element.hidden);
    if (event.detail) working.text.focus(); // by keyboard, the user keeps their place
  });
  if (question.has_working) host.field(`working:${question.name}`, working.text);
  openWorking(false);

  const hint = button(words.hint, () => state.has_more_hints && ask("hint"));
  const example = unfolding(words.example, () => ask("example"));
  const solution = unfolding(words.solution, () => ask("solution"));
  const close = (then) => () => {
    warning.hidden = true;
    solution.toggle.focus();
    then?.();
  };
  const warning = h(
    "div.warning",
    { hidden: "", role: "alert" },
    h("p", {}, words.solution_warning),
    button(words.show_anyway, close(solution.open)),
    button(words.keep_trying, close()),
  );
  solution.wanted = () => {
    if (state.is_solution_open) return solution.open();
    warning.hidden = false;
    warning.querySelector("button").focus();
  };

  const section = h(
    "section.question",
    { "data-question": question.name },
    h("label.prompt", { for: id, html: question.prompt }),
    h("p.advice", { id: `${id}-advice` }, question.advice),
    question.is_sets && h("p.advice", {}, words.by_clicking, " ", button(words.next_set, nextSet)),
    h(
      "div.entry",
      {},
      input,
      question.unit && h("span.unit", {}, question.unit),
      checkButton,
    ),
    reading,
    verdict,
    h("div.help", {}, question.has_working && workingToggle, hint, example.toggle, solution.toggle),
    question.has_working && working.element,
    warning,
    hints,
    example.panel,
    solution.panel,
  );

  return {
    question,
    section,
    input,
    pick,
    picked: () => (question.is_sets && !section.dataset.status ? lastSet().names : []),
    picture: () => (section.dataset.status && state.picture) || "",
    update(next) {
      const isFirst = !state.hint_label;
      state = next;
      if (isFirst && working.text.value) openWorking(true);
      const isCurrent = state.text === input.value;
      section.dataset.status = isCurrent ? state.status : "";
      show(verdict, isCurrent ? state.verdict : "");
      if (isCurrent) show(reading, state.reading);
      show(hints, state.hints);
      hint.textContent = state.hint_label;
      hint.setAttribute("aria-disabled", !state.has_more_hints);
    },
  };
}

/** The diagram and the data. Its elements can be clicked while a list of sets is in hand. */
export function givensPane(words) {
  const body = h("div");
  const element = h("aside.givens", { "aria-label": words.givens, tabindex: 0 }, body);
  let box, given, pointer;

  const draw = () => {
    const focused = element.contains(document.activeElement) && document.activeElement.dataset.key;
    show(body, given ?? "");
    const figure = body.querySelector("figure");
    if (!figure) return;
    figure.original ??= figure.innerHTML;
    show(figure, box?.picture() || figure.original);
    element.classList.toggle("picking", Boolean(box?.question.is_sets));
    for (const spot of box?.question.is_sets ? figure.querySelectorAll("[data-key]") : []) {
      spot.setAttribute("role", "button");
      spot.setAttribute("tabindex", 0);
      spot.setAttribute("aria-pressed", box.picked().includes(spot.dataset.key));
      if (spot.dataset.key === focused) spot.focus({ preventScroll: true });
    }
    for (const spot of box?.question.is_sets ? [] : figure.querySelectorAll("[role=button]")) {
      for (const name of ["role", "tabindex", "aria-pressed"]) spot.removeAttribute(name);
    }
  };
  const press = (event) => {
    const name = event.target.dataset.key;
    if (!name || !box?.question.is_sets || (event.key && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    box.pick(name);
    if (!event.key && pointer === "mouse") box.input.focus({ preventScroll: true }); // for Enter
  };
  element.addEventListener("pointerdown", (event) => (pointer = event.pointerType));
  element.addEventListener("click", press);
  element.addEventListener("keydown", press);

  return {
    element,
    draw,
    /** Show these givens, for whichever of these boxes is in hand. */
    serve(html, boxes) {
      [given, box] = [html, boxes[0]];
      for (const each of boxes) {
        for (const kind of ["focusin", "pointerdown", "input"]) {
          each.section.addEventListener(kind, () => {
            box = each;
            draw();
          });
        }
      }
      draw();
    },
  };
}

export function download(name, content, type) {
  const link = h("a", { href: URL.createObjectURL(new Blob([content], { type })), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
