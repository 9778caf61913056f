// Gets a notebook of the site running, and tells how far it has come. copies.js comes before it.
/* global watchCopies */

const { notebooks, sizes, texts } = JSON.parse(document.querySelector("meta[name=relkit]").content);
const PATIENCE = 90_000; // milliseconds for Python to start, once it has arrived
const phone = matchMedia("(max-width: 700px)");
const wantedCell = new URLSearchParams(location.hash.slice(1)).get("at");
const wantedBook = new URLSearchParams(location.search).get("path");

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const pause = (time) => new Promise((resolve) => setTimeout(resolve, time));
const line = element("div", { className: "relkit-status", role: "status" });
let hasFailed = false;

/** With no fraction, the bar only moves to and fro. */
function show(text, fraction) {
  if (hasFailed) return;
  line.replaceChildren(text, element("progress", fraction ? { value: fraction } : {}));
  if (!line.isConnected) document.body.append(line);
}

function warn(text) {
  for (const earlier of document.querySelectorAll(".relkit-status[role=alert]")) earlier.remove();
  const alert = element("div", { className: "relkit-status", role: "alert" });
  alert.append(element("button", { textContent: texts.close, onclick: () => alert.remove() }), text);
  document.body.append(alert);
}

function fail() {
  hasFailed = true;
  line.remove();
  warn(texts.failed);
}

/** The kernel fetches these out of sight. Fetched here first, they come from the browser's cache. */
async function fetchPython() {
  const total = Object.values(sizes).reduce((sum, size) => sum + size);
  let arrived = 0;
  const count = (chunk) => show(texts.loading, (arrived += chunk.length) / total);
  const one = async (address) => {
    const response = await fetch(address, { priority: "low" });
    if (!response.ok) throw new Error(`${address}: ${response.status}`);
    await response.body.pipeTo(new WritableStream({ write: count }));
  };
  show(texts.loading);
  await Promise.all(Object.keys(sizes).map(one));
}

/** Python reaches the browser's files through a service worker, which must be there first. */
async function reachFiles() {
  const workers = navigator.serviceWorker;
  if (workers && !workers.controller) {
    const taken = new Promise((resolve) => workers.addEventListener("controllerchange", resolve));
    await Promise.race([taken, pause(20_000)]);
  }
  if (!workers?.controller) return crossOriginIsolated || warn(texts.unsaved);
  // Unless JupyterLite finds this note, it removes the workers of all the sites on this host.
  const { appVersion } = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  localStorage.setItem(`${workers.controller.scriptURL}-version`, appVersion);
}

/** A forced reload leaves the page without its service worker, until the next plain one. */
async function regainWorker() {
  const known = await navigator.serviceWorker?.getRegistration();
  const isOurs = known?.scope === new URL("..", location.href).href;
  const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
  if (isOurs && isReload && known.active && !navigator.serviceWorker.controller) {
    location.replace(location.href);
  }
}

/** A cell at a time, so that the page stays where the reader is, with the later outputs on it. */
async function run(panel, isLesson) {
  const code = panel.content.widgets.filter((cell) => cell.model.type === "code");
  const cells = isLesson ? code : code.slice(0, 1); // a worksheet's first cell opens its form
  for (const [done, cell] of cells.entries()) {
    if (panel.isDisposed) return;
    if (cell.isDisposed) continue;
    show(texts.running, done / cells.length);
    const reply = await cell.constructor.execute(cell, panel.sessionContext);
    if (reply?.content.status === "error") return;
  }
  if (!isLesson) code[0]?.outputArea.node.scrollIntoView();
}

/** The cells above it change height as they are drawn and run. It is held until the reader moves. */
function goToWanted(notebook) {
  const cell = notebook.widgets.find((each) => each.model.id === wantedCell);
  if (!cell) return;
  const holding = new ResizeObserver(() => cell.node.scrollIntoView());
  for (const each of notebook.widgets) holding.observe(each.node);
  for (const move of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(move, () => holding.disconnect(), { capture: true, once: true });
  }
}

async function wake(panel, python) {
  await panel.context.ready;
  const ours = notebooks[panel.context.path];
  if (panel.context.path === wantedBook) panel.revealed.then(() => goToWanted(panel.content));
  await python;
  show(texts.starting);
  const timer = setTimeout(() => show(texts.slow), PATIENCE);
  const closed = new Promise((resolve) => panel.disposed.connect(resolve));
  const started = panel.sessionContext.ready.then(() => panel.sessionContext.session?.kernel?.info);
  const isUp = await Promise.race([started, closed.then(() => false)]);
  clearTimeout(timer);
  // A cell's run is cancelled if the student runs it too, or restarts Python. They have taken over.
  if (ours && isUp) await Promise.race([run(panel, ours.isLesson).catch(() => {}), closed]);
  panel.node.dataset.relkit = "live";
}

function watchNotebooks(app, python) {
  const seen = new WeakSet();
  let waking = 0;
  const rest = () => waking || line.remove();
  python.then(rest, () => {});
  app.shell.currentChanged.connect(async (_, { newValue: panel }) => {
    if (!panel?.context) return;
    // The address names the open file, so that a reload comes back to it.
    const search = new URLSearchParams({ path: panel.context.path });
    setTimeout(() => history.replaceState(null, "", `index.html?${search}`));
    if (!panel.sessionContext || seen.has(panel)) return;
    seen.add(panel);
    waking++;
    await wake(panel, python).catch(fail);
    waking--;
    rest();
  });
}

/** On a phone the notebook gets the whole width. The View menu still opens the file browser. */
async function makeRoom({ commands, shell, restored }) {
  commands.commandExecuted.connect((_, { id, result }) => {
    if (id === "docmanager:show-in-file-browser") result.then(() => shell.collapseLeft());
  });
  await restored;
  shell.collapseLeft();
  for (const side of ["left", "right"]) shell.toggleSideTabBarVisibility(side);
}

/** JupyterLite gives the page its application just before it starts it. */
function prepare(app, fetched) {
  const { contents, sessions } = app.serviceManager;
  const python = Promise.all([fetched, reachFiles()]);
  const startNew = sessions.startNew.bind(sessions);
  sessions.startNew = (...given) => python.then(() => startNew(...given), () => new Promise(() => {}));
  watchCopies(contents, notebooks, texts.wake, (file) => warn(texts.renewed.replace("{file}", file)));
  watchNotebooks(app, python);
  app.restored.then(() => {
    const home = { className: "relkit-contents", href: "../../index.html" };
    app.shell.node.append(element("a", { ...home, textContent: texts.contents }));
  });
  if (phone.matches) makeRoom(app);
  else phone.addEventListener("change", () => makeRoom(app), { once: true });
}

regainWorker();
const fetched = fetchPython();
fetched.catch(fail);
// A kernel that cannot start tells no one. All that shows is its error's text, thrown as it is.
addEventListener("unhandledrejection", ({ reason }) => {
  if (typeof reason === "string" && line.isConnected && !/disposed/.test(reason)) fail();
});
Object.defineProperty(window, "jupyterapp", {
  configurable: true,
  set(app) {
    Object.defineProperty(window, "jupyterapp", { value: app });
    prepare(app, fetched);
  },
});
