// The sketch's toolbar, and the messages about what its fields refused.
/* global MOST_MEMBERS, addInSeries, addLink, addVote, canFail, elementsOf, h, isEnd, linkOf, nodeOf,
   partsOf, setText, setVote */

const ZOOM = 1.25;

/** 0.95, 0,95, 95% or 9.5e-1; anything else is NaN. */
function numberIn(text) {
  const [, digits, exponent, percent] = /^\+?(\d+\.?\d*|\.\d+)(?:e([+-]?\d+))?\s*(%)?$/i.exec(text.replace(",", ".")) ?? [];
  return Number(`${digits}e${Number(exponent ?? 0) - (percent ? 2 : 0)}`);
}

export function toolbar(sketch, frame) {
  const { words, say, written } = sketch;
  const link = () => linkOf(sketch.drawing, sketch.selected);
  const isNode = (part) => sketch.drawing.nodes.includes(part);
  const changing = (change) => () => sketch.edit(() => (change(link()), sketch.selected));
  const button = (key, onclick, text = words[key]) =>
    h("button", { type: "button", onclick, "aria-label": words[key], title: text !== words[key] && words[key] }, text);

  // A field's `take` changes the part, or else returns why not, and the text that may have been meant.

  const fields = {
    name: {
      held: (part) => part.name ?? "",
      still: (part) => (part.name ? say("keepsName", part) : ""),
      take(part, name) {
        const node = nodeOf(sketch.drawing, name);
        if (!name || (node && canFail(sketch.drawing, node))) return { why: words.badName };
        const twin = elementsOf(sketch.drawing).find((each) => each.name === name);
        sketch.edit(() => Object.assign(part, { name, p: (twin ?? part).p }));
      },
    },
    reliability: {
      held: (part) => written(part.p),
      still: (part) => say("keepsValue", { name: part.name, value: written(part.p) }),
      take(part, text) {
        const [p, fraction] = [numberIn(text), numberIn(`${text}%`)];
        if (!(p <= 1)) {
          const why = say("badReliability", { text });
          if (!(fraction <= 1)) return { why };
          const meant = written(fraction);
          return { why: `${why} ${say("meant", { fraction: meant, percent: written(p) })}`, meant };
        }
        const twins = isNode(part) ? [part] : elementsOf(sketch.drawing).filter((each) => each.name === part.name);
        sketch.edit(() => (twins.forEach((each) => (each.p = p)), part));
      },
    },
  };

  const messages = h("div", { role: "alert" });
  let refusals = []; // each stays until its value changes, or the user lets it go

  function enter(field, part, text) {
    refusals = refusals.filter((each) => each.field !== field || each.part !== part);
    const refusal = field.take(part, text);
    if (refusal) refusals.push({ ...refusal, field, part, held: field.held(part) });
    sketch.refresh();
  }

  function message(refusal) {
    const { why, meant, field, part } = refusal;
    const dismiss = () => {
      refusals = refusals.filter((each) => each !== refusal);
      sketch.refresh();
    };
    refusal.text ??= h("span");
    setText(refusal.text, `${why} ${field.still(part)}`);
    return (refusal.element ??= h("p.alarm", {}, refusal.text,
      meant && h("button", { type: "button", onclick: () => enter(field, refusal.part, meant) }, say("use", { value: meant })),
      button("dismiss", dismiss)));
  }

  function showRefusals() {
    const parts = partsOf(sketch.drawing);
    for (const each of refusals) { // undoing makes new objects of the parts
      if (!parts.includes(each.part)) each.part = parts.find((part) => part.name === each.part.name);
    }
    refusals = refusals.filter(({ part, field, held }) => part && field.held(part) === held);
    const shown = refusals.map(message);
    if (shown.length !== messages.children.length || shown.some((each) => !messages.contains(each))) {
      messages.replaceChildren(...shown);
    }
  }

  const typedIn = new Map(); // the inputs whose text has not been entered yet, with their fields
  function commit(input) {
    const field = typedIn.get(input);
    if (typedIn.delete(input) && sketch.selected) enter(field, sketch.selected, input.value.trim());
  }
  const textBox = (field) => h("input", {
    type: "text",
    oninput: ({ target }) => typedIn.set(target, field),
    onblur: ({ target }) => commit(target),
    onkeydown: ({ key, target }) => key === "Enter" && commit(target),
  });

  const count = (key, change) => h("select", { "aria-label": words[key], title: words[key],
    onchange: ({ target }) => sketch.edit(() => {
      const block = link();
      setVote(sketch.drawing, block, ...change(Number(target.value), block));
      return block;
    }) });

  function showCount(select, least, most, value) {
    const numbers = value ? Array.from({ length: most - least + 1 }, (_, i) => String(least + i)) : [];
    if (select.length !== numbers.length) select.replaceChildren(...numbers.map((each) => h("option", {}, each)));
    select.value = value;
  }

  const tools = {
    name: textBox(fields.name),
    reliability: textBox(fields.reliability),
    k: count("k", (k, block) => [k, block.members.length]),
    n: count("n", (n, block) => [Math.min(block.k, n), n]),
    series: button("series", () => sketch.edit(() => addInSeries(sketch.drawing, link()))),
    parallel: button("parallel", () => sketch.edit(() => addLink(sketch.drawing, link().tail, link().head, link().oneWay))),
    addVote: button("addVote", () => sketch.edit(() => addVote(sketch.drawing, link()))),
    oneWay: button("oneWay", changing((each) => (each.oneWay = !each.oneWay))),
    reverse: button("reverse", changing((each) => ([each.tail, each.head] = [each.head, each.tail]))),
    remove: button("remove", () => sketch.remove(sketch.selected)),
    tidy: button("tidy", sketch.tidy),
    undo: button("undo", sketch.undo),
    redo: button("redo", sketch.redo),
    zoomOut: button("zoomOut", () => sketch.zoom(1 / ZOOM), "−"),
    zoomIn: button("zoomIn", () => sketch.zoom(ZOOM), "+"),
  };

  function show(health) {
    const { drawing, selected } = sketch;
    const block = link()?.members && link();
    const isElement = isNode(selected) ? canFail(drawing, selected) : Boolean(selected?.name);
    const enabled = {
      name: link() && selected !== block && drawing.failing !== "nodes",
      reliability: isElement,
      k: block,
      n: block,
      series: link(),
      parallel: link(),
      addVote: drawing.failing !== "nodes",
      oneWay: link() && drawing.sinks.length === 1,
      reverse: link()?.oneWay,
      remove: link() || (selected && !isEnd(drawing, selected)),
      tidy: drawing.links.length && health !== "gone",
      undo: sketch.past.length,
      redo: sketch.future.length,
      zoomOut: frame.canZoom(1 / ZOOM),
      zoomIn: frame.canZoom(ZOOM),
    };
    for (const [key, tool] of Object.entries(tools)) tool.disabled = !enabled[key];
    tools.oneWay.setAttribute("aria-pressed", Boolean(link()?.oneWay));
    if (!typedIn.has(tools.name)) tools.name.value = selected?.name ?? "";
    if (!typedIn.has(tools.reliability)) tools.reliability.value = isElement ? written(selected.p) : "";
    showCount(tools.k, 1, block?.members.length, block?.k);
    showCount(tools.n, 2, Math.max(MOST_MEMBERS, block?.members.length), block?.members.length);
    showRefusals();
  }

  const { name, reliability, series, parallel, addVote: vote, k, n, ...others } = tools;
  return {
    element: h("div.tools", {},
      h("label", {}, words.name, name), h("label", {}, words.reliability, reliability),
      series, parallel, h("span", {}, vote, " ", h("span.counts", {}, k, ` ${words.of} `, n)), ...Object.values(others)),
    messages, show, commit,
    focus: () => Object.values(tools).find((tool) => !tool.disabled).focus(),
    /** Drop the text that is being typed here, if there is any. */
    revert: (input) => typedIn.delete(input) && (sketch.refresh(), true),
  };
}
