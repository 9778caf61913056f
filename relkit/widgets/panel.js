// What a View shows under its controls. A result that Python does not stand behind is dimmed.
/* global connect, h, zoomable */

const GRACE = 500; // milliseconds for which an old result may stand unmarked

/** Show each new `html` in `result`, and keep the reader's place in it. */
function display(result, words, clickable) {
  let pictures = [];
  const offer = () => pictures.forEach((picture) => picture.offer());
  const resizing = new ResizeObserver(offer);
  resizing.observe(result);
  const all = (selector) => [...result.querySelectorAll(selector)];
  const tools = () => all(".scroller, .zoom button");

  const show = (html, clicked) => {
    const focused = result.contains(document.activeElement) ? document.activeElement : null;
    const tool = tools().indexOf(focused);
    const earlier = pictures.map((picture) => picture.left());
    // Never shrink, so that the page does not jump under the reader's pointer.
    result.style.minHeight = result.offsetHeight + "px";
    result.innerHTML = html;
    const spots = clickable ? all("[data-key]") : [];
    for (const spot of spots) Object.assign(spot, { role: "button", tabIndex: 0 });
    pictures = all(".scroller:has(> svg)").map((scroller) => zoomable(scroller, words));
    for (const picture of pictures) picture.follow(earlier, clicked);
    if (!focused) return;
    const same = spots.find((spot) => spot.dataset.key === focused.dataset.key);
    (tools()[tool] ?? same ?? spots[0] ?? tools()[0])?.focus({ preventScroll: true });
  };
  return { show, close: () => resizing.disconnect() };
}

function render({ model, el }) {
  const words = model.get("words");
  const notice = h("p", { role: "status" });
  const result = h("div.result");
  const { show, close } = display(result, words, model.get("clickable"));
  const bar = () => el.closest(".relkit-view")?.firstElementChild;
  el.classList.add("relkit", "relkit-panel");
  el.append(h("div.notice", {}, notice), result);

  const overdue = new Set();
  const tell = () => {
    const state = line.health() === "live" && overdue.size ? "behind" : line.health();
    el.dataset.state = state;
    notice.textContent = words[state] ?? "";
    if (state === "gone") for (const part of [result, bar()]) part?.setAttribute("inert", "");
  };
  const line = connect(model, tell);
  const ask = async (request) => {
    const timer = setTimeout(() => {
      overdue.add(request);
      tell();
    }, GRACE);
    await line.ask(request);
    clearTimeout(timer);
    overdue.delete(request);
    tell();
  };

  // Python answers in order, so its reply to an empty request shows that it has caught up.
  // A control holds its next value back until the last is answered, so ask until all is still.
  let [checking, stirred, clicked] = [false, false, undefined];
  const moved = async () => {
    stirred = true;
    if (checking) return;
    checking = true;
    await new Promise((resolve) => setTimeout(resolve)); // the control's own message goes first
    while (stirred) {
      stirred = false;
      await ask({});
    }
    checking = false;
  };
  const listening = new AbortController();
  const onButton = ({ target }) =>
    target.closest?.(".widget-button") && bar()?.contains(target) && moved();
  document.addEventListener("click", onButton, { signal: listening.signal });
  const inputs = model.get("inputs").map(async (id) => model.widget_manager?.get_model(id));
  const watch = (how) =>
    inputs.forEach(async (input) => (await input)?.[how]("change:value change:index", moved));
  watch("on");

  const press = async (event) => {
    const key = event.target.dataset.key;
    if (
      !event.target.matches("[data-key][role]") ||
      (event.key && !["Enter", " "].includes(event.key))
    )
      return;
    event.preventDefault();
    event.stopPropagation();
    clicked = key;
    await ask({ key });
    if (clicked === key) clicked = undefined;
  };
  result.addEventListener("click", press);
  result.addEventListener("keydown", press);
  model.on("change:html", () => {
    stirred = true;
    show(model.get("html"), clicked);
  });
  show(model.get("html"));
  tell();
  return () => {
    line.close();
    close();
    listening.abort();
    watch("off");
  };
}
export default { render };
