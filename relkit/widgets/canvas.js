// The sketch's canvas. Edits happen here; canvas.py gets the `drawing` and returns the `answer`.

function render({ model, el }) {
  const words = model.get("words");
  const say = (key, fields) => words[key].replace(/{(\w+)}/g, (_, name) => fields[name]);
  const written = (p) => String(p).replace(".", words.decimalSign);
  let drawing = structuredClone(model.get("drawing"));
  let selected = null; // a node or a link
  let draft = null; // an element being drawn, { from, to }, or a node being moved, { moved }
  const past = [], future = [];

  const svg = make("svg", { role: "application", "aria-label": words.canvas });
  const hint = make("p", { class: "hint" }, words.mouse);
  const problem = make("p", { class: "problem", role: "alert" });
  const answerBox = make("div", { class: "answer", "aria-live": "polite" });
  const saved = make("p", { class: "hint" });
  const code = make("input", { readonly: "", "aria-label": "Python" });
  const parts = () => [...drawing.links, ...drawing.nodes];
  const partAt = (target) => parts()[target.closest?.("[data-part]")?.dataset.part];
  const focus = (part) =>
    svg.querySelector(`[data-part="${parts().indexOf(part)}"]`)?.focus({ preventScroll: true });

  function send() {
    model.set("drawing", structuredClone(drawing));
    model.save_changes();
  }

  // Makes a change, which returns what to select, as one step to undo.
  function edit(change) {
    const before = model.get("drawing");
    selected = change() ?? null;
    draft = null;
    problem.textContent = "";
    if (JSON.stringify(before) !== JSON.stringify(drawing)) {
      past.push(before);
      future.length = 0;
      send();
    }
    paint();
  }

  function travel(from, to) {
    if (!from.length) return;
    to.push(model.get("drawing"));
    drawing = structuredClone(from.pop());
    selected = draft = null;
    send();
    paint();
  }

  function finishDraft() {
    const { from, to } = draft;
    const near = nodeNear(drawing, to);
    if (near === from) return edit(() => from); // only a click
    edit(() => addLink(drawing, from.name, (near ?? addNode(drawing, to)).name));
  }

  function paint() {
    const focused = svg.contains(document.activeElement) && document.activeElement.dataset.part;
    const idle = model.get("answer").idle ?? [];
    const groups = parts().map((part, i) => {
      const isLink = i < drawing.links.length;
      const isIdle = (isLink || canFail(drawing, part)) && idle.includes(part.name);
      const kinds = { link: isLink, node: !isLink, end: !isLink && isEnd(drawing, part), idle: isIdle,
        selected: part === selected };
      const label = say(isLink ? (part.name ? "link" : "wire") : "node", part);
      const attributes = { "data-part": i, tabindex: 0, role: "button", "aria-label": label,
        class: Object.keys(kinds).filter((kind) => kinds[kind]).join(" ") };
      const remark = isIdle ? words.idle : written(part.p);
      return make("g", attributes, ...(isLink ? linkParts : nodeParts)(drawing, part, remark));
    });
    const corner = -CELL / 2;
    svg.replaceChildren(
      make("pattern", { id: gridId, x: corner, y: corner, width: CELL, height: CELL,
        patternUnits: "userSpaceOnUse" }, make("circle", { cx: CELL / 2, cy: CELL / 2, r: 0.6, fill: "#bbb" })),
      make("rect", { x: -1e4, y: -1e4, width: 2e4, height: 2e4, fill: `url(#${gridId})` }),
      ...groups,
    );
    if (draft?.to) {
      const [cx, cy] = place(nodeNear(drawing, draft.to) ?? draft.to);
      svg.append(make("polyline", { class: "draft", points: `${place(draft.from)} ${cx},${cy}` }),
        make("circle", { class: "draft", cx, cy, r: 7 }));
    }
    if (!draft?.byPointer) frame(); // the view must not slide under a drag
    if (focused) focus(parts()[focused] ?? drawing.nodes[0]);
    showTools();
  }

  function frame() {
    const points = [...drawing.nodes.map(place), ...drawing.links.flatMap((x) => wireOf(drawing, x))];
    if (draft?.to) points.push(place(draft.to));
    const span = (i, least) => {
      const values = points.map((point) => point[i]);
      const [low, high] = [Math.min(...values, ...least.slice(0, 1)), Math.max(...values, ...least.slice(1))];
      return [low - 2.5 * CELL, high - low + 5 * CELL];
    };
    const [x, y] = place(nodeOf(drawing, drawing.sources[0]));
    const [[left, width], [top, height]] = [span(0, [x, x + 20 * CELL]), span(1, [y - 5 * CELL, y + 5 * CELL])];
    svg.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
    svg.style.height = `${Math.min(Math.max(350, height), 800)}px`;
  }

  // The tools.

  const gridId = `grid-${Math.random().toString(36).slice(2)}`;
  const twins = (part) => (drawing.links.includes(part)
    ? drawing.links.filter((link) => link.name === part.name) : [part]);
  const changing = (change) => () => edit(() => (change(selected), selected));

  function button(key, action) {
    const made = make("button", { type: "button" }, words[key]);
    made.addEventListener("click", action);
    return made;
  }

  function field(apply) {
    const input = make("input", { type: "text" });
    input.addEventListener("change", () => {
      problem.textContent = apply(input.value.trim()) ?? "";
    });
    return input;
  }

  function removeSelected() {
    edit(() => remove(drawing, selected));
    focus(drawing.nodes[0]);
  }

  const tools = {
    name: field((name) => {
      const node = nodeOf(drawing, name);
      if (!name || (node && canFail(drawing, node))) return words.badName;
      const twin = drawing.links.find((link) => link.name === name);
      changing((link) => Object.assign(link, { name, p: (twin ?? link).p }))();
    }),
    reliability: field((text) => {
      const p = Number(text.replace(",", ".").replace(/\s*%$/, "e-2"));
      if (!text || !(p >= 0 && p <= 1)) return words.badReliability;
      changing((part) => twins(part).forEach((each) => (each.p = p)))();
    }),
    series: button("series", () => edit(() => addInSeries(drawing, selected))),
    parallel: button("parallel", () =>
      edit(() => addLink(drawing, selected.tail, selected.head, selected.oneWay))),
    oneWay: button("oneWay", changing((link) => (link.oneWay = !link.oneWay))),
    reverse: button("reverse", changing((link) => ([link.tail, link.head] = [link.head, link.tail]))),
    remove: button("remove", removeSelected),
    undo: button("undo", () => travel(past, future)),
    redo: button("redo", () => travel(future, past)),
  };

  function showTools() {
    const link = drawing.links.includes(selected) ? selected : null;
    const isElement = link ? Boolean(link.name) : selected && canFail(drawing, selected);
    const enabled = {
      name: link && drawing.failing !== "nodes",
      reliability: isElement,
      series: link,
      parallel: link,
      oneWay: link && drawing.sinks.length === 1,
      reverse: link?.oneWay,
      remove: link || (selected && !isEnd(drawing, selected)),
      undo: past.length,
      redo: future.length,
    };
    for (const [key, tool] of Object.entries(tools)) tool.disabled = !enabled[key];
    tools.oneWay.setAttribute("aria-pressed", Boolean(link?.oneWay));
    for (const [input, value] of [[tools.name, selected?.name], [tools.reliability, isElement && written(selected.p)]]) {
      if (input !== document.activeElement) input.value = value === false ? "" : (value ?? "");
    }
  }

  // The answer.

  function setButton(kind, names) {
    const made = make("button", { type: "button" }, `{${names.join(", ")}}`);
    const light = (on) => () => svg.querySelectorAll("[data-part]").forEach((group) => {
      const isLit = on && names.includes(partAt(group).name) && group.querySelector(".box");
      group.classList.remove("lit", "paths", "cuts");
      if (isLit) group.classList.add("lit", kind);
    });
    for (const event of ["pointerenter", "focus", "click"]) made.addEventListener(event, light(true));
    for (const event of ["mouseleave", "blur"]) made.addEventListener(event, light(false));
    return made;
  }

  function showAnswer() {
    const answer = model.get("answer");
    answerBox.replaceChildren(...answer.notes.map((note) => make("p", { class: "problem" }, note)));
    for (const key of ["polynomial", "value", "paths", "cuts"].filter((each) => each in answer)) {
      const shown = Array.isArray(answer[key])
        ? make("div", {}, ...answer[key].map((names) => setButton(key, names)))
        : make("p", { class: ["paths", "cuts"].includes(key) ? "" : `result ${key}` }, answer[key]);
      answerBox.append(make("h4", {}, words[key]), shown);
    }
    code.value = answer.code;
    saved.textContent = answer.saved ?? "";
    paint();
  }

  // The mouse and the finger.

  function gridPoint(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    return { x: Math.round(x / CELL), y: Math.round(-y / CELL) || 0 };
  }

  svg.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    event.preventDefault();
    const index = event.target.closest("[data-part]")?.dataset.part;
    document.activeElement?.blur(); // a field's text belongs to what was selected
    const part = parts()[index];
    hint.textContent = words.mouse;
    if (drawing.nodes.includes(part)) {
      const isMove = part === selected || event.shiftKey;
      draft = isMove ? { moved: part, start: { ...part } } : { from: part, to: gridPoint(event) };
      draft.byPointer = true;
      svg.setPointerCapture(event.pointerId);
    } else {
      edit(() => part);
    }
    focus(part);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!draft?.byPointer) return;
    const at = gridPoint(event);
    if (draft.from) draft.to = at;
    else if (!nodeNear(drawing, at, draft.moved)) Object.assign(draft.moved, at);
    paint();
  });
  svg.addEventListener("pointerup", () => {
    if (!draft?.byPointer) return;
    const { from, moved, start } = draft;
    if (from) finishDraft();
    else edit(() => (distance(moved, start) ? moved : null)); // a second click lets go of a node
    focus(selected);
  });
  svg.addEventListener("pointercancel", () => edit(() => selected));
  svg.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });

  // The keyboard.

  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

  function pressOnCanvas(key, part) {
    const node = drawing.nodes.includes(part) ? part : null;
    const stepped = ({ x, y }) => ({ x: x + ARROWS[key][0], y: y + ARROWS[key][1] });
    if (key in ARROWS && draft?.to) {
      draft.to = stepped(draft.to);
    } else if (key in ARROWS && node) {
      if (!nodeNear(drawing, stepped(node), node)) edit(() => Object.assign(node, stepped(node)));
    } else if (["Enter", " "].includes(key) && draft?.to) {
      finishDraft();
      focus(nodeOf(drawing, selected.head ?? selected.name));
    } else if (["Enter", " "].includes(key) && node) {
      draft = { from: node, to: { x: node.x, y: node.y } };
    } else if (["Enter", " "].includes(key)) {
      edit(() => part);
      Object.values(tools).find((tool) => !tool.disabled).focus();
    } else if (["Delete", "Backspace"].includes(key) && !(node && isEnd(drawing, node))) {
      selected = part;
      removeSelected();
    } else if (key === "Escape") {
      edit(() => null);
    } else {
      return false;
    }
    paint();
    return true;
  }

  svg.addEventListener("keyup", () => (hint.textContent = draft?.to ? words.drawing : words.keys));
  svg.addEventListener("keyup", (event) => {
    const part = partAt(event.target);
    if (event.key !== "Tab" || !draft?.to || !drawing.nodes.includes(part)) return;
    draft.to = { x: part.x, y: part.y };
    paint();
  });
  el.addEventListener("keydown", (event) => {
    event.stopPropagation(); // or the notebook would take the key too
    const isInField = event.target.tagName === "INPUT";
    const key = event.key.toLowerCase();
    if ((event.ctrlKey || event.metaKey) && "zy".includes(key) && !isInField) {
      event.preventDefault();
      if (key === "z" && !event.shiftKey) travel(past, future);
      else travel(future, past);
    } else if (svg.contains(event.target)) {
      if (pressOnCanvas(event.key, partAt(event.target))) event.preventDefault();
    } else if (key === "escape") {
      focus(selected ?? drawing.nodes[0]);
    }
  });

  const labelled = (key) => make("label", {}, words[key], tools[key]);
  const copy = button("copy", () => {
    code.select();
    // The clipboard's own interface is missing on a server without HTTPS.
    if (navigator.clipboard) navigator.clipboard.writeText(code.value);
    else document.execCommand("copy");
  });
  const board = make("div", { class: "board" },
    make("div", { class: "tools" }, labelled("name"), labelled("reliability"), ...Object.values(tools).slice(2)),
    svg, hint, problem, saved);
  // The attribute keeps JupyterLab's own shortcuts out.
  el.append(make("div", { class: "relkit relkit-sketch", "data-lm-suppress-shortcuts": "true" },
    board, answerBox, make("div", { class: "rebuild" }, code, copy)));

  model.on("change:answer", showAnswer);
  model.on("change:drawing", () => {
    if (JSON.stringify(model.get("drawing")) === JSON.stringify(drawing)) return;
    drawing = structuredClone(model.get("drawing")); // another view of this sketch has changed it
    selected = draft = null;
    paint();
  });
  showAnswer();
}

export default { render };
