// The worksheet's form. Python judges and saves; this shows what Python has confirmed.
/* global h, soon, connect, frame, button, questionBox, givensPane, download, unsavedEdits */

function print(html) {
  const inner = h("iframe", { srcdoc: html, style: "position:fixed;width:0;height:0;border:0" });
  inner.onload = () => {
    inner.contentWindow.onafterprint = () => inner.remove();
    inner.contentWindow.print();
  };
  document.body.append(inner);
}

function render({ model, el }) {
  const words = model.get("words");
  const state = () => model.get("state");
  const fields = new Map();
  const line = connect(model, () => showSaving());
  let boxes = [];
  let unsaved, student;

  /** Every request carries what is not yet saved, so nothing is judged or sent out of date. */
  const ask = async (action, request = {}) => {
    const [mine, edits] = [unsaved, action === "read" ? {} : (unsaved?.texts() ?? {})];
    const reply = await line.ask({ action, student, edits, ...request });
    if (reply.is_saved) mine?.confirm(edits);
    if (action !== "read") problem.textContent = reply.error ?? "";
    showSaving();
    return reply;
  };
  const save = soon(() => unsaved?.any() && ask("save"), 600);
  const field = (id, element) => {
    fields.set(id, element);
    element.addEventListener("input", () => {
      unsaved.add(id, element.value, state().fields[id] ?? "");
      showSaving();
      save();
    });
    return element;
  };
  const labelled = (text, control, kind = "") => h(`label${kind}`, {}, h("span", {}, text), control);

  const number = h("input", {
    type: "text",
    maxlength: 100,
    autocomplete: "off",
    onchange: () => ask("student", { text: number.value }),
    onkeydown: (event) => event.key === "Enter" && ask("student", { text: number.value }),
  });
  const chooser = h("input", {
    type: "file",
    accept: ".html,.htm",
    hidden: "",
    async onchange() {
      const [file] = chooser.files;
      if (file?.size > model.get("largest_file")) problem.textContent = words.too_large;
      else if (file) await ask("open", { text: await file.text() });
      chooser.value = "";
    },
  });
  const withPage = (use) => async () => {
    const { html, name, note } = await ask("page");
    recovered.textContent = note ?? "";
    if (html) use(html, name);
  };
  const forStudent = [
    button(
      words.download,
      withPage((html, name) => download(name, html, "text/html")),
    ),
    button(words.print, withPage(print)),
  ];
  const workbook = async () => {
    const { name, base64 } = await ask("workbook");
    if (base64) download(name, Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0)));
  };

  const score = h("b.score");
  const left = h("nav.left", { "aria-label": words.questions });
  const saving = h("p.saving");
  const trouble = h("p.trouble", { role: "alert" });
  const problem = h("p.trouble", { role: "alert" });
  const notice = h("p.notice", { role: "status" });
  const recovered = h("p.notice", { role: "status" });
  const givens = givensPane(words);
  const peek = button(words.givens, () => {
    peek.setAttribute("aria-pressed", form.classList.toggle("peeking"));
  }, ".peek");
  const work = h("div.work");
  const form = frame(
    "",
    words,
    h(
      "header",
      {},
      h("h2", {}, words.title),
      h(
        "div.tools",
        {},
        labelled(words.student, number, ".student"),
        button(words.start, () => ask("student", { text: number.value }), ".main.start"),
        ...forStudent,
        button(words.open, () => chooser.click()),
        chooser,
      ),
    ),
    h("div.progress", {}, score, left, saving, peek),
    trouble,
    problem,
    notice,
    recovered,
    h("p.welcome", {}, words.welcome),
    h("div.panes", {}, work, givens.element),
  );

  function showSaving() {
    const stop = line.health() === "live" ? state().failure : words[line.health()];
    if (trouble.textContent !== (stop ?? "")) trouble.textContent = stop;
    const isPending = unsaved?.any();
    saving.textContent = stop ? words.not_saved : isPending ? words.saving : state().saved;
    form.classList.toggle("troubled", Boolean(stop));
  }

  function showVariant() {
    const variant = model.get("variant");
    student = variant.student;
    number.value = student ?? "";
    form.classList.toggle("started", Boolean(student));
    form.classList.toggle("wordy", !variant.has_diagram);
    form.classList.toggle("bare", !variant.givens);
    peek.textContent = givens.element.ariaLabel = variant.givens_title ?? words.givens;
    for (const each of forStudent) each.hidden = !student;
    fields.clear();
    boxes = (variant.questions ?? []).map((each) => questionBox(each, { words, ask, field }));
    givens.serve(variant.givens, boxes);
    unsaved = student && unsavedEdits(variant.key);
    work.replaceChildren(...(student ? page(variant) : []));
    left.replaceChildren(
      ...boxes.map((box, i) =>
        button(String(i + 1), () => {
          form.classList.remove("peeking");
          work.scrollTop = box.section.offsetTop - 12;
          box.input.focus({ preventScroll: true });
        }),
      ),
    );
    if (student) {
      const overtaken = unsaved.recover(state().fields);
      recovered.textContent = overtaken.length ? `${words.overtaken} ${overtaken.join(" | ")}` : "";
      for (const [id, text] of Object.entries(unsaved.texts())) {
        if (fields.has(id)) fields.get(id).value = text;
      }
      save();
    } else unsaved = undefined;
    showState();
  }

  function page(variant) {
    const input = (id, type) => field(id, h("input", { type, maxlength: 300 }));
    const text = h("textarea", { rows: 6, maxlength: variant.longest_text });
    return [
      h(
        "div.authors",
        {},
        labelled(words.authors, input("authors", "text")),
        labelled(words.performed, input("performed", "date")),
        labelled(words.handed_in, input("handed_in", "date")),
      ),
      h("div.told-first", { html: variant.has_diagram ? variant.text : variant.givens }),
      ...boxes.flatMap(({ question, section }) => [
        h("div", { html: question.before }),
        ...(question.has_workbook ? [h("p", {}, button(words.workbook, workbook))] : []),
        section,
        h("div", { html: question.after }),
      ]),
      h("h3", {}, words.conclusions),
      labelled(variant.guidance, field("conclusions", text), ".conclusions"),
      h("p.advice", {}, variant.handing_in),
    ];
  }

  function showState() {
    if (state().student !== student) return; // its variant is on the way
    for (const [id, element] of fields) {
      const text = state().fields[id] ?? "";
      if (!unsaved.has(id) && element.value !== text) element.value = text;
    }
    boxes.forEach((box, i) => {
      const own = state().questions[box.question.name];
      box.update(own);
      left.children[i].dataset.status = own.mark;
      left.children[i].setAttribute("aria-label", (left.children[i].title = own.summary));
    });
    score.textContent = state().score ?? "";
    if (notice.textContent !== (state().notice ?? "")) notice.textContent = state().notice;
    givens.draw();
    showSaving();
  }

  el.append(form);
  model.on("change:variant", showVariant);
  model.on("change:state", showState);
  showVariant();
  // Jupyter leaves the keys to its own shortcuts, so a number typed at once would go astray.
  const isIdle = () => !document.activeElement?.matches("input, textarea, [contenteditable=true]");
  setTimeout(() => !student && isIdle() && number.focus(), 100);
  return line.close;
}
export default { render };
