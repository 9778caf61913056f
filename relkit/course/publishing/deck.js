const WIDTH = 1168, HEIGHT = 596, GAP = 40;
const FONTS = [36, 32, 30, 28, 26, 24, 22, 20];
const LARGEST_LABEL = 42;

// Sets a slide's text in this size, gives its figures all the room left, and rates the result.
function arrange(box, font, beside) {
  const figures = [...box.querySelectorAll("img.figure")];
  const sizes = figures.map((figure) => JSON.parse(figure.dataset.size));
  const resize = (scale) => figures.forEach((figure, i) => {
    figure.style.width = `${sizes[i].width * scale}px`;
    figure.style.height = `${sizes[i].height * scale}px`;
  });
  box.classList.toggle("beside", Boolean(beside));
  box.style.cssText = `font-size: ${font}px`;
  resize(0);
  const label = Math.min(...sizes.map((size) => size.label));
  const across = (beside || WIDTH) / Math.max(...sizes.map((size) => size.width));
  const room = beside ? HEIGHT : HEIGHT - box.offsetHeight - 12;
  const down = room / sizes.reduce((sum, size) => sum + size.height, 0);
  const scale = Math.max(Math.min(across, down, LARGEST_LABEL / label), 4 / label);
  resize(scale);
  if (beside) {
    box.style.paddingLeft = `${sizes[0].width * scale + GAP}px`;
    box.style.minHeight = `${sizes[0].height * scale}px`;
  }
  const shrink = Math.min(1, HEIGHT / box.scrollHeight, WIDTH / box.scrollWidth);
  box.style.transform = shrink < 1 ? `scale(${shrink})` : "";
  box.style.marginTop = `${Math.max(0, HEIGHT - box.scrollHeight) * 0.4}px`;
  // The least legible part decides. Text is legible from 20 px, and a figure's labels from 16.
  const legible = [font / 20, figures.length ? Math.min((label * scale) / 16, 2.7) : 2];
  return (Math.min(...legible) + 0.05 * Math.max(...legible)) * shrink ** 4;
}

function fit(slide) {
  const title = slide.querySelector("h2"), box = slide.querySelector(".content");
  title.style.fontSize = `${38 * Math.min(1, (WIDTH - 1) / title.scrollWidth)}px`;
  const canStandBeside = box.querySelectorAll("img.figure").length === 1 && box.textContent.trim();
  const columns = canStandBeside ? [0, 560, 720] : [0];
  const tried = FONTS.flatMap((font) =>
    columns.map((beside) => ({ font, beside, rating: arrange(box, font, beside) })));
  const best = tried.reduce((one, other) => (other.rating > one.rating ? other : one));
  arrange(box, best.font, best.beside);
}

const slides = [...document.querySelectorAll("section")];
const stops = slides.flatMap((slide) => [slide, ...slide.querySelectorAll(".step")]);
let at = Math.max(0, stops.indexOf(slides[location.hash.slice(1) - 1]));
let speaker = null; // the second window, which this script draws and listens to

function show(move) {
  at = Math.min(Math.max(at + move, 0), stops.length - 1);
  const current = stops[at].closest("section");
  slides.forEach((slide) => slide.classList.toggle("current", slide === current));
  stops.forEach((stop, i) => stop.classList.toggle("waiting", i > at));
  history.replaceState(null, "", `#${slides.indexOf(current) + 1}`);
  document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
  if (speaker && !speaker.closed) showToSpeaker();
}

// A copy of the slide as it stands at this stop.
function copyAt(stop) {
  const slide = stops[stop].closest("section"), copy = slide.cloneNode(true);
  const shown = stop - stops.indexOf(slide);
  copy.className = "";
  copy.querySelectorAll(".step").forEach((step, i) => step.classList.toggle("waiting", i >= shown));
  return copy;
}

function showToSpeaker() {
  const { body } = speaker.document, notes = body.querySelector("#notes");
  if (!notes) return; // the window was reloaded, and N draws it again
  const now = copyAt(at), slide = String(slides.indexOf(stops[at].closest("section")));
  body.querySelector("#now").replaceChildren(now);
  body.querySelector("#next").replaceChildren(...(stops[at + 1] ? [copyAt(at + 1)] : []));
  if (notes.dataset.slide !== slide) {
    notes.replaceChildren(...now.querySelectorAll("aside"));
    notes.dataset.slide = slide;
    notes.scrollTop = 0;
  }
  const scale = Math.min(speaker.innerWidth / 2 / 1280, (speaker.innerHeight - 150) / 2 / 720);
  body.style.setProperty("--scale", scale);
  body.classList.toggle("black", document.body.classList.contains("black"));
}

function openSpeaker() {
  if (!speaker || speaker.closed) speaker = open("", "", "popup,width=1100,height=720");
  if (!speaker) return document.querySelector("#blocked").show();
  speaker.focus();
  const page = speaker.document, frame = document.querySelector("#speaker");
  if (page.querySelector("#notes")) return;
  page.write("<!DOCTYPE html>");
  page.close();
  page.title = `${frame.title} – ${document.title}`;
  page.documentElement.lang = document.documentElement.lang;
  page.head.append(document.querySelector("style").cloneNode(true));
  page.body.className = "relkit speaker";
  page.body.append(frame.content.cloneNode(true), document.querySelector("#keys").cloneNode(true));
  startClock(speaker);
  listen(speaker);
}

function startClock(view) {
  const page = view.document;
  let start = Date.now();
  const tick = () => {
    page.querySelector("#timer").textContent = new Date(Date.now() - start).toJSON().slice(11, 19);
    page.querySelector("#clock").textContent = new Date().toTimeString().slice(0, 5);
  };
  page.querySelector("button").addEventListener("click", (event) => {
    start = Date.now();
    event.target.blur(); // or the space bar would press it again
    tick();
  });
  view.setInterval(tick, 500);
  tick();
}

// In the window that asked, so that the speaker's preview is not projected.
function printSlides(view, withNotes) {
  const { body } = view.document, sheets = view.document.createElement("div");
  sheets.className = withNotes ? "sheets with-notes" : "sheets";
  for (const slide of slides) {
    const copy = slide.cloneNode(true);
    sheets.append(copy, ...(withNotes ? copy.querySelectorAll("aside") : []));
  }
  body.querySelector(".sheets")?.remove();
  body.append(sheets);
  view.addEventListener("afterprint", () => sheets.remove(), { once: true });
  Promise.allSettled([...sheets.querySelectorAll("img")].map((image) => image.decode()))
    .then(() => view.print());
}

const MOVES = {
  ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, End: 1e9,
  ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -1e9,
};
const COMMANDS = {
  n: openSpeaker,
  p: (view) => printSlides(view, true),
  b: () => document.body.classList.toggle("black"),
  f: ({ document: page }) =>
    page.fullscreenElement ? page.exitFullscreen() : page.documentElement.requestFullscreen(),
};

// Says whether there was any to close.
function closeDialogs(view) {
  const shown = view.document.querySelectorAll("dialog[open]");
  shown.forEach((dialog) => dialog.close());
  return shown.length > 0;
}

function listen(view) {
  view.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase(), isCommand = event.ctrlKey || event.metaKey;
    if (isCommand && key === "p" && view === speaker) {
      event.preventDefault();
      printSlides(view, false);
    }
    if (isCommand || event.altKey || key === "shift") return;
    if (!closeDialogs(view) && key === "?") view.document.querySelector("#keys").show();
    if (event.key in MOVES) event.preventDefault();
    COMMANDS[key]?.(view);
    show(MOVES[event.key] || 0);
  });
  view.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (link) link.target = "_blank"; // the deck stays where it is
    if (closeDialogs(view) || link) return;
    if (view === window) show(event.clientX < innerWidth / 4 ? -1 : 1);
    else if (event.target.closest("#now, #next")) show(1);
  });
  view.addEventListener("resize", () => show(0));
}

addEventListener("load", () => {
  slides.forEach(fit);
  document.body.classList.add("live");
  show(0);
});
addEventListener("pagehide", () => speaker?.close());
listen(window);
