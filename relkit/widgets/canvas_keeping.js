// Where a drawing is: in its file, once Python says so, and in the browser, in case the kernel goes.
/* global elementsOf, h, setText */

const PREFIX = "relkit-sketch:";
const MOST_KEPT = 100;

/** Text that is equal for equal drawings, whatever the order of their fields. */
export const textOf = (drawing) => JSON.stringify(drawing, (_, value) =>
  (value?.constructor === Object ? Object.fromEntries(Object.entries(value).toSorted()) : value));

/** The newest first. */
function keptDrawings() {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))
      .map((key) => JSON.parse(localStorage.getItem(key))).toSorted((a, b) => b.at - a.at);
  } catch {
    return []; // storage may be switched off
  }
}

/** Says whether the browser took it. */
function store(entry) {
  try {
    localStorage.setItem(entry.key, JSON.stringify(entry));
    return true;
  } catch {
    return false;
  }
}

/** Each run of a cell has an entry of its own, so that it never writes over another's. */
export function keeping(sketch, home) {
  const { words, say } = sketch;
  const newKey = () => PREFIX + Math.random().toString(36).slice(2);
  let key = newKey();
  let isKept = null; // until the first edit
  let refusal = "";
  const isOwn = (entry) => entry.cell === home.cell;

  function others() {
    const seen = new Set([sketch.drawing, sketch.answer.drawing].map(textOf));
    return keptDrawings().filter((entry) => entry.place === home.place && entry.key !== key)
      .toSorted((a, b) => isOwn(b) - isOwn(a))
      .filter(({ drawing }) => !seen.has(textOf(drawing)) && seen.add(textOf(drawing)));
  }

  // The offer of earlier drawings.

  const question = h("span");
  const list = h("select", { "aria-label": words.earlier });
  const offer = h("div.offer", { hidden: "" }, question, list,
    h("button", { type: "button", onclick: bringBack }, words.bringBack),
    h("button", { type: "button", onclick: closeOffer }, words.notNow));
  let offered = [];

  function described({ at, drawing, file }) {
    const names = [...new Set(elementsOf(drawing).map((each) => each.name))];
    const time = new Date(at).toLocaleString(words.language, { dateStyle: "medium", timeStyle: "short" });
    return [time, file, names.slice(0, 8).join(", ") + (names.length > 8 ? ", …" : "")].filter(Boolean).join(" · ");
  }

  function openOffer() {
    offered = others();
    list.replaceChildren(...offered.map((entry) => h("option", {}, described(entry))));
    offer.hidden = !offered.length;
  }

  function closeOffer() {
    for (const entry of keptDrawings()) {
      if (entry.place === home.place && isOwn(entry) && entry.key !== key) store({ ...entry, wasOffered: true });
    }
    sketch.focus(sketch.drawing.nodes[0]);
    offer.hidden = true;
  }

  function bringBack() {
    closeOffer();
    key = newKey(); // what is on the canvas now stays kept too
    const { drawing, file } = offered[list.selectedIndex];
    if (file && !sketch.answer.file) name.value = file; // Save goes on with it, if it is unchanged
    sketch.replace(drawing);
  }

  // The file.

  const status = h("p.status", { role: "status" });
  const failure = h("p.alarm.failure", { role: "alert" });
  const refused = h("p.alarm", { role: "alert" });
  const name = h("input", { type: "text", onkeydown: (event) => event.key === "Enter" && saveAs() });
  const save = h("button", { type: "button", onclick: saveAs }, words.save);
  const saver = h("span", {}, h("label", {}, words.fileName, name), " ", save);
  const earlier = h("button", { type: "button", onclick: () => (openOffer(), list.focus()) }, words.earlier);

  async function saveAs() {
    const typed = name.value.trim();
    const { error } = await sketch.ask({ do: "save", name: typed });
    refusal = error ? `${typed ? say("unsaved", { name: typed }) : ""} ${error}` : "";
    if (!error) keep(sketch.drawing);
    sketch.refresh();
  }

  function keep(drawing) {
    const { answer } = sketch;
    const inFile = sketch.isAnswered() && answer.mark ? { file: answer.file, mark: answer.mark } : {};
    isKept = store({ key, ...home, at: Date.now(), drawing, ...inFile });
  }

  function show(health) {
    const { answer } = sketch;
    const isAnswered = sketch.isAnswered();
    const hasFailed = Boolean(answer.file) && (isAnswered ? Boolean(answer.failed) : health === "gone");
    const where = !answer.file ? words.inNoFile
      : isAnswered ? answer.saved : say(health === "gone" ? "unsaved" : "saving", { name: answer.file });
    const isAtRisk = !answer.file || hasFailed || (!isAnswered && health === "silent");
    const text = isAtRisk && isKept !== null ? `${where} ${isKept ? words.kept : words.notKept}` : where;
    setText(status, hasFailed ? "" : text);
    setText(failure, hasFailed ? text : "");
    saver.hidden = Boolean(answer.file) && !answer.failed;
    if (saver.hidden) [refusal, name.value] = ["", answer.freeName];
    setText(refused, refusal);
    name.defaultValue = answer.freeName;
    save.disabled = name.disabled = health === "gone";
    question.textContent = answer.file ? say("offerForFile", { name: answer.file }) : words.offer;
  }

  // What the file has need not be kept any longer.
  const isInFile = (entry) => entry.place === home.place && entry.mark && entry.mark === sketch.answer.mark;
  keptDrawings().forEach((entry, i) => (isInFile(entry) || i >= MOST_KEPT) && localStorage.removeItem(entry.key));
  earlier.hidden = !others().length;
  if (others().some((entry) => isOwn(entry) && !entry.wasOffered)) openOffer();

  return { offer, failure, keep, show, element: h("div.file", {}, status, saver, earlier, refused) };
}
