// The sketch. Edits happen here; canvas.py gets each drawing, saves it, and returns the answer.
/* global answerPanel, canFail, canvasFrame, connect, followKeys, followPointer, followShortcuts, h,
   isEnd, keeping, make, makeRoom, nodeNear, partsOf, pictureOf, place, remove, repeatedNames, setText,
   textOf, toolbar */

const BLINK = 400; // milliseconds for which a result may lag without being marked

function render({ model, el }) {
  const words = model.get("words");
  const kernel = connect(model, refresh);
  let settled = null; // the drawing after the last edit; a drag changes `sketch.drawing` sooner
  let shared = ""; // the text of the drawing that Python has, or has been sent
  let awaited = null; // the last edit, until Python has confirmed it
  let isHeldStill = false;

  const sketch = {
    words, edit, send, ask, paint, refresh, focus, tidy,
    answer: model.get("answer"),
    drawing: null,
    selected: null,
    draft: null, // an element being drawn, { from, to }, or a node being moved, { moved }
    past: [],
    future: [],
    say: (key, fields) => words[key].replace(/{(\w+)}/g, (_, name) => fields[name]),
    written: (p) => String(p).replace(".", words.decimalSign),
    isAnswered: () => !awaited,
    undo: () => travel(sketch.past, sketch.future),
    redo: () => travel(sketch.future, sketch.past),
    replace: (drawing) => edit(() => void (sketch.drawing = structuredClone(drawing))),
    remove(part) {
      edit(() => void remove(sketch.drawing, part));
      focus(sketch.drawing.nodes[0]);
    },
    zoom(factor) {
      frame.zoom(factor, groupOf(sketch.selected));
      refresh();
    },
    holdingStill(action) {
      isHeldStill = true;
      action();
      isHeldStill = false;
    },
  };
  const parts = () => partsOf(sketch.drawing);
  const groupOf = (part) => frame.picture.querySelector(`[data-part="${parts().indexOf(part)}"]`);

  function focus(part) {
    (groupOf(part) ?? root).focus({ preventScroll: true });
  }

  // Edits.

  /** Make a change, which returns what to select, as one step to undo. */
  function edit(change) {
    sketch.selected = change() ?? null;
    sketch.draft = null;
    if (textOf(sketch.drawing) === textOf(settled)) return paint();
    makeRoom(sketch.drawing, sketch.selected);
    sketch.past.push(settled);
    sketch.future.length = 0;
    settle();
  }

  function travel(from, to) {
    if (!from.length) return;
    const name = sketch.selected?.name;
    to.push(settled);
    sketch.drawing = structuredClone(from.pop());
    sketch.selected = parts().find((part) => name && part.name === name) ?? null;
    sketch.draft = null;
    settle(null);
  }

  /** Send an edit, and show the part that it was made to, or else the first that it changed. */
  function settle(edited = sketch.selected) {
    const before = new Set(partsOf(settled).map(textOf));
    settled = structuredClone(sketch.drawing);
    send();
    paint();
    if (!isHeldStill) frame.show(groupOf(edited ?? parts().find((part) => !before.has(textOf(part)))));
    refresh();
  }

  async function tidy() {
    const asked = settled;
    const { drawing, error } = await ask({ do: "tidy", drawing: asked });
    problem.textContent = error ?? (asked === settled ? "" : words.overtaken);
    if (problem.textContent) return;
    sketch.replace(drawing);
    frame.show(null, true);
    refresh();
  }

  // Python.

  async function send() {
    const sent = (awaited = { at: performance.now() });
    shared = textOf(settled);
    problem.textContent = "";
    kept.keep(settled);
    setTimeout(refresh, BLINK + 10);
    const { error } = await ask({ do: "edit", drawing: settled });
    if (sent !== awaited) return;
    problem.textContent = error ?? "";
    if (error) return;
    awaited = null;
    kept.keep(settled);
    hear(sketch.answer);
  }

  async function ask(request) {
    const reply = await kernel.ask(request);
    if (reply.answer) hear(reply.answer);
    return reply;
  }

  function hear(answer) {
    if (answer.number > sketch.answer.number) sketch.answer = answer;
    if (awaited) return;
    if (textOf(sketch.answer.drawing) === shared) return paint();
    adopt(); // a cell, or another view of this sketch, has changed it
    paint();
    frame.show();
  }

  function adopt() {
    if (settled) sketch.past.push(settled);
    shared = textOf(sketch.answer.drawing);
    sketch.drawing = structuredClone(sketch.answer.drawing);
    sketch.selected = sketch.draft = null;
    makeRoom(sketch.drawing, null);
    settled = structuredClone(sketch.drawing);
  }

  // Showing.

  function labelOf(part) {
    if (sketch.drawing.nodes.includes(part)) return sketch.say("node", part);
    if (part.members) return sketch.say("block", { ...part, n: part.members.length });
    return sketch.say(!("tail" in part) ? "member" : part.name ? "link" : "wire", part);
  }

  function paint() {
    const { drawing, draft } = sketch;
    const focused = frame.svg.contains(document.activeElement) && document.activeElement.dataset.part;
    const isIdle = (part) => !awaited && sketch.answer.idle?.includes(part.name)
      && (!drawing.nodes.includes(part) || canFail(drawing, part));
    const { groups } = pictureOf(drawing, (part) => (isIdle(part) ? words.idle : sketch.written(part.p)));
    frame.picture.replaceChildren(...groups.map(({ part, shapes }, i) => {
      const isNode = drawing.nodes.includes(part);
      const kinds = { link: !isNode, node: isNode, end: isNode && isEnd(drawing, part), idle: isIdle(part),
        selected: part === sketch.selected };
      return make("g", { "data-part": i, tabindex: 0, role: "button", "aria-label": labelOf(part),
        class: Object.keys(kinds).filter((kind) => kinds[kind]).join(" ") }, ...shapes);
    }));
    if (draft?.to) {
      const [cx, cy] = place(nodeNear(drawing, draft.to) ?? draft.to);
      frame.picture.append(make("polyline", { class: "draft", points: `${place(draft.from)} ${cx},${cy}` }),
        make("circle", { class: "draft", cx, cy, r: 7 }));
      if (!draft.byPointer) frame.show(frame.picture.lastChild);
    }
    if (focused) focus(parts()[focused] ?? drawing.nodes[0]);
    repeated.hidden = !repeatedNames(drawing).size;
    refresh();
  }

  /** All but the picture. */
  function refresh() {
    const focused = root.contains(document.activeElement) && document.activeElement;
    const health = kernel.health();
    const isLate = Boolean(awaited) && (health !== "live" || performance.now() - awaited.at > BLINK);
    setText(trouble, health === "live" ? "" : words[health]);
    tools.show(health);
    kept.show(health);
    results.show(sketch.answer, isLate, health === "gone");
    // A control that is disabled or taken away would leave the keys to the notebook.
    if (focused && (focused.disabled || !focused.getClientRects().length)) focus(sketch.selected);
  }

  function light(kind, names) {
    for (const part of parts()) {
      const group = groupOf(part);
      group.classList.remove("lit", "paths", "cuts");
      if (names.includes(part.name) && group.querySelector(".box")) group.classList.add("lit", kind);
    }
  }

  adopt();
  const frame = canvasFrame(words.canvas, () => (frame.show(groupOf(sketch.selected), true), refresh()));
  const tools = toolbar(sketch, frame);
  const kept = keeping(sketch, model.get("home"));
  const results = answerPanel(words, light);
  const hint = h("p.hint", {}, words.mouse);
  const repeated = h("p.hint.repeated", {}, words.repeated);
  const trouble = h("p.alarm", { role: "alert" });
  const problem = h("p.alarm", { role: "alert" });
  const board = h("div.board", {}, frame.element, kept.element, repeated, hint);
  // Messages stand beside the canvas: they are in sight, and none pushes it from under the pointer.
  const side = h("div.side", {}, trouble, kept.failure, problem, tools.messages, results.element);
  // The last attribute keeps JupyterLab's own shortcuts out.
  const attributes = { lang: words.language, tabindex: -1, "data-lm-suppress-shortcuts": "true" };
  const root = h("div.relkit.relkit-sketch", attributes,
    kept.offer, tools.element, board, side, results.rebuild);
  followPointer(sketch, frame, hint);
  followKeys(sketch, frame, hint, tools);
  followShortcuts(sketch, root, tools);
  el.append(root);
  paint();

  model.on("change:answer", () => hear(model.get("answer")));
  return () => {
    kernel.close();
    frame.close();
  };
}

export default { render };
