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

function show(move) {
  at = Math.min(Math.max(at + move, 0), stops.length - 1);
  const current = stops[at].closest("section");
  slides.forEach((slide) => slide.classList.toggle("current", slide === current));
  stops.forEach((stop, i) => stop.classList.toggle("waiting", i > at));
  history.replaceState(null, "", `#${slides.indexOf(current) + 1}`);
  document.body.style.setProperty("--scale", Math.min(innerWidth / 1280, innerHeight / 720));
}

const MOVES = {
  ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, End: 1e9,
  ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -1e9,
};
addEventListener("load", () => {
  slides.forEach(fit);
  document.body.classList.add("live");
  show(0);
});
addEventListener("keydown", (event) => {
  if (event.key.toLowerCase() === "n") document.body.classList.toggle("notes");
  show(MOVES[event.key] || 0);
});
addEventListener("click", (event) => {
  if (!event.target.closest("aside")) show(event.clientX < innerWidth / 4 ? -1 : 1);
});
addEventListener("resize", () => show(0));
