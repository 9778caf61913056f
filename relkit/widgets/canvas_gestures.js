// What the mouse, the finger and the keys do on the sketch's canvas.
/* global addLink, addNode, distance, isEnd, nodeNear, nodeOf, partsOf */

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const indexAt = (target) => target.closest("[data-part]")?.dataset.part;

function finishDraft(sketch) {
  const { drawing, draft: { from, to } } = sketch;
  const near = nodeNear(drawing, to);
  if (near === from) sketch.edit(() => from); // only a click
  else sketch.edit(() => addLink(drawing, from.name, (near ?? addNode(drawing, to)).name));
}

export function followPointer(sketch, frame, hint) {
  const { svg } = frame;
  let last = null; // the latest event of the pointer that is down
  let timer;

  function dragTo(event) {
    const { draft, drawing } = sketch;
    const at = frame.gridPoint(event);
    if (!distance(at, draft.to ?? draft.moved)) return;
    if (draft.from) draft.to = at;
    else if (!nodeNear(drawing, at, draft.moved)) Object.assign(draft.moved, at);
    sketch.paint();
  }

  /** The view moves under a drag only while the pointer is held past its edge. */
  function passEdge() {
    const by = frame.overshoot(last);
    if (!sketch.draft?.byPointer || !by.some(Boolean)) return;
    frame.slide(...by);
    dragTo(last);
  }

  function release(finish) {
    clearInterval(timer);
    if (last && sketch.draft?.byPointer) finish(sketch.draft);
    last = null;
  }

  svg.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    event.preventDefault();
    const part = partsOf(sketch.drawing)[indexAt(event.target)];
    // A field's text belongs to what was selected. Taking it in must not move the view now.
    sketch.holdingStill(() => document.activeElement?.blur());
    hint.textContent = sketch.words.mouse;
    if (sketch.drawing.nodes.includes(part)) {
      const isMove = part === sketch.selected || event.shiftKey;
      sketch.draft = isMove ? { moved: part, start: { ...part } } : { from: part, to: frame.gridPoint(event) };
      sketch.draft.byPointer = true;
    } else {
      sketch.edit(() => part);
    }
    sketch.focus(part);
    if (part && !sketch.draft) return;
    last = event;
    svg.setPointerCapture(event.pointerId);
    clearInterval(timer);
    timer = setInterval(passEdge, 60);
  });
  svg.addEventListener("pointermove", (event) => {
    if (event.pointerId !== last?.pointerId) return;
    if (sketch.draft?.byPointer) dragTo(event);
    else frame.slide(last.clientX - event.clientX, last.clientY - event.clientY);
    last = event;
  });
  svg.addEventListener("pointerup", () => release(({ from, moved, start }) => {
    if (from) finishDraft(sketch);
    else sketch.edit(() => (distance(moved, start) ? moved : null)); // a second click lets go of a node
    sketch.focus(sketch.selected);
  }));
  svg.addEventListener("pointercancel", () => release(() => sketch.edit(() => sketch.selected)));
  svg.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
}

export function followKeys(sketch, frame, hint, tools) {
  function press(key, part) {
    const { drawing, draft } = sketch;
    const node = drawing.nodes.includes(part) ? part : null;
    const stepped = ({ x, y }) => ({ x: x + ARROWS[key][0], y: y + ARROWS[key][1] });
    const isEnter = ["Enter", " "].includes(key);
    if (key in ARROWS && draft?.to) {
      draft.to = stepped(draft.to);
    } else if (key in ARROWS && node) {
      if (!nodeNear(drawing, stepped(node), node)) sketch.edit(() => Object.assign(node, stepped(node)));
    } else if (isEnter && draft?.to) {
      finishDraft(sketch);
      sketch.focus(nodeOf(drawing, sketch.selected.head ?? sketch.selected.name));
    } else if (isEnter && node) {
      sketch.draft = { from: node, to: { x: node.x, y: node.y } };
    } else if (isEnter) {
      sketch.edit(() => part);
      tools.focus();
    } else if (["Delete", "Backspace"].includes(key) && !(node && isEnd(drawing, node))) {
      sketch.remove(part);
    } else if (key === "Escape") {
      sketch.edit(() => null);
    } else {
      return false;
    }
    sketch.paint();
    return true;
  }

  const partOf = (event) => partsOf(sketch.drawing)[indexAt(event.target)];
  frame.svg.addEventListener("keydown", (event) => {
    if (partOf(event) && press(event.key, partOf(event))) event.preventDefault();
  });
  frame.svg.addEventListener("keyup", (event) => {
    const { draft, drawing, words } = sketch;
    if (draft?.byPointer) return;
    hint.textContent = draft?.to ? words.drawing : words.keys;
    if (event.key !== "Tab" || !draft?.to || !drawing.nodes.includes(partOf(event))) return;
    draft.to = { x: partOf(event).x, y: partOf(event).y };
    sketch.paint();
  });
}

/** The keys that work wherever the focus is in `root`, which keeps all others from the notebook. */
export function followShortcuts(sketch, root, tools) {
  root.addEventListener("keydown", (event) => {
    event.stopPropagation();
    // On a keyboard without Latin letters, the key's place stands for the letter.
    const key = /^[ -~]+$/.test(event.key) ? event.key.toLowerCase() : event.code.at(-1)?.toLowerCase();
    if (key === "escape" && !event.target.closest("svg")) {
      tools.revert(event.target);
      sketch.focus(sketch.selected ?? sketch.drawing.nodes[0]);
    }
    // Ctrl+Alt is AltGr, with which Polish letters are typed.
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["s", "y", "z"].includes(key)) return;
    event.preventDefault();
    if (key === "s") {
      tools.commit(event.target);
      if (sketch.answer.failed) sketch.send();
      root.parentElement.dispatchEvent(new KeyboardEvent("keydown", event)); // the notebook saves itself
    } else if (key === "y" || event.shiftKey) {
      sketch.redo();
    } else if (!tools.revert(event.target)) {
      sketch.undo();
    }
  });
}
