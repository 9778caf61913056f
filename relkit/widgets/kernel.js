// A widget's line to Python. It says when the kernel is gone, so that nothing is claimed in vain.

// Milliseconds without a reply before the user is told. A site's Python is slower, and never cut off.
const PATIENCE = document.querySelector("meta[name=relkit]") ? 10_000 : 3000;

/** The model behind anywidget's stand-in. Only a change event gives it away. */
function behind(model) {
  let found;
  const take = (real) => (found = real);
  model.on("change:_probe", take);
  model.set("_probe", Math.random());
  model.off("change:_probe", take);
  return found;
}

/**
 * anywidget gives a script two seconds to load. On a page too busy for that, it still draws the
 * widget, but drops every message from Python for good. Then let the messages go past it.
 */
async function keepHearing(real) {
  try {
    await real?._handle_comm_msg?.({ content: { data: {} } });
  } catch {
    const plain = Object.getPrototypeOf(real.constructor.prototype)._handle_comm_msg;
    real.comm?.on_msg(plain.bind(real));
    real.comm?.send({ method: "request_state" });
  }
}

/** `changed` is called with "live", "silent" (busy, or cut off) or "gone" (for good). */
export function connect(model, changed) {
  const client = Math.random().toString(36).slice(2); // another tab hears the same replies
  const waiting = new Map();
  let count = 0;
  let health = "live";
  const real = behind(model);
  keepHearing(real);

  const become = (next) => {
    if (health !== "gone" && health !== next) changed((health = next));
  };
  const look = () => {
    const kernel = model.widget_manager?.kernel;
    const late = [...waiting.values()].some(({ at }) => Date.now() - at > PATIENCE);
    const closed = kernel === null || real?.comm_live === false;
    if (closed || /dead|restarting/.test(kernel?.status)) become("gone");
    else become(late || (kernel && kernel.connectionStatus !== "connected") ? "silent" : "live");
  };
  const timer = setInterval(look, 300);
  model.on("comm_live_update", () => become("gone"));
  model.on("msg:custom", (reply) => {
    waiting.get(reply?.id)?.resolve(reply);
    waiting.delete(reply?.id);
    look();
  });

  return {
    health: () => health,
    close: () => clearInterval(timer),
    /** The promise is kept only if Python replies. */
    ask: (request) =>
      new Promise((resolve) => {
        const id = `${client}-${count++}`;
        waiting.set(id, { resolve, at: Date.now() });
        try {
          model.send({ ...request, id });
        } catch {
          become("gone");
        }
      }),
  };
}

/** An element with attributes, listeners (`onclick`) and children. Text stays text. */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  made.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) made.addEventListener(key.slice(2), value);
    else if (key === "html") made.innerHTML = value;
    else if (value !== false) made.setAttribute(key, value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

export function soon(action, delay) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  };
}
