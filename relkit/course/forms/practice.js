// Practice: one question, or the map of the course. It shows only what Python has confirmed.
/* global h, connect, frame, button, questionBox, givensPane, download */

const SIGNS = { mastered: " ✓", due: " ↻" };

function render({ model, el }) {
  const words = model.get("words");
  const line = connect(model, () => showTrouble());
  const say = (element, text = "") => element.textContent !== text && (element.textContent = text);
  let box, key, isAsked;

  const ask = async (action, request = {}) => {
    if (action !== "read") isAsked = true;
    const reply = await line.ask({ action, ...request });
    if (action !== "read") say(problem, reply.error);
    return reply;
  };
  const start = (topic, skill) => () => ask("start", { topic, skill });
  // The second of two quick clicks would fall on a question that has not been seen.
  const onward = (event) => event.detail < 2 && ask("next", { turn: key });

  const chooser = h("input", {
    type: "file",
    accept: ".json",
    hidden: "",
    async onchange() {
      const [file] = chooser.files;
      if (file?.size > model.get("largest_file")) say(problem, words.too_large);
      else if (file) {
        const bytes = new Uint8Array(await file.arrayBuffer());
        const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
        await ask("open", { name: file.name, hex });
      }
      chooser.value = "";
    },
  });
  const save = async () => {
    const { name, text } = await ask("download");
    if (text) download(name, text, "application/json");
  };

  const title = h("h2", { tabindex: -1 });
  const toMap = button(words.map, () => ask("map"));
  const progress = h("div.progress");
  const [trouble, problem] = [0, 1].map(() => h("p.trouble", { role: "alert" }));
  const notice = h("p.notice", { role: "status" });
  const outcome = h("p.outcome", { role: "status" });
  const next = button(words.next, onward, ".main");
  const skip = h("p.advice", {}, button(words.skip, onward), " ", words.skipping);
  const body = h("div.body");
  const place = h("p.advice");
  const givens = givensPane(words);
  const files = [button(words.download, save), button(words.open, () => chooser.click()), chooser];
  const form = frame(
    ".practice.started",
    words,
    h("header", {}, title, toMap),
    progress,
    trouble,
    problem,
    notice,
    body,
    h("footer", {}, h("p.advice", {}, words.rules), place, h("div.tools", {}, ...files)),
  );

  function pip(topic, skill, i) {
    const made = button(`${i + 1}${SIGNS[skill.kind] ?? ""}`, start(topic, skill.name));
    made.dataset.kind = skill.kind;
    made.style.setProperty("--share", `${100 * skill.share}%`);
    made.ariaLabel = `${i + 1}: ${(made.title = skill.says)}`;
    made.ariaCurrent = skill.name === box?.question.name;
    return made;
  }
  const pips = ({ topic, skills }) =>
    h("nav.left", { "aria-label": words.skills }, ...skills.map((x, i) => pip(topic, x, i)));

  function card(each) {
    const list = h("ol");
    const fill = async () => {
      const { prompts = [] } = await ask("prompts", { topic: each.topic });
      const item = (html, i) => h("li", {}, h("span", { html }), h("p.advice", {}, each.skills[i].says));
      list.replaceChildren(...prompts.map(item));
    };
    return h(
      "section.card",
      { "data-topic": each.topic },
      h("div.top", {}, h("h3", {}, each.title), button(words.practise, start(each.topic))),
      pips(each),
      h("details", { ontoggle: fill }, h("summary", {}, each.score), list),
    );
  }

  function showQuestion(turn) {
    const mine = (action, request) => ask(action, { turn: turn.key, ...request });
    const host = { words, ask: mine, field() {}, onNextStep: () => mine("next_step") };
    box = questionBox(turn.question, host);
    box.section.querySelector(".verdict").after(h("div.onward", {}, outcome, next));
    const notes = turn.notes.map((text) => h("p.hints", {}, text));
    const leadIn = h("div.advice", { html: turn.lead_in });
    const work = h("div.work", {}, ...notes, leadIn, box.section, skip);
    body.replaceChildren(h("div.panes", {}, givens.element, work));
    givens.serve(turn.givens, [box]);
    form.classList.toggle("bare", !turn.givens);
  }

  function showTrouble() {
    say(trouble, line.health() === "live" ? model.get("state").failure : words[line.health()]);
  }

  let shown;
  function showState() {
    const [turn, state] = [model.get("turn"), model.get("state")];
    if (turn.key !== state.key) return; // the other is on the way
    const isNew = key !== turn.key;
    key = turn.key;
    say(title, turn.title ?? words.map);
    toMap.hidden = !key;
    form.classList.toggle("map", !key);
    if (key) {
      if (isNew) showQuestion(turn);
      if (isNew) box.input.value = state.box.text;
      const wasRight = box.section.dataset.status === "right";
      box.update(state.box);
      givens.draw();
      progress.replaceChildren(h("b.score", {}, state.score), pips(state));
      say(outcome, state.outcome);
      skip.hidden = !(next.hidden = !state.is_counted);
      const isDone = !wasRight && box.section.dataset.status === "right";
      if (isDone && document.activeElement === box.input) next.focus();
    } else if (isNew || shown !== JSON.stringify(state.cards)) {
      [box, shown] = [undefined, JSON.stringify(state.cards)];
      const review = state.review ? button(state.review, () => ask("review"), ".main") : words.nothing_due;
      progress.replaceChildren(h("b.score", {}, state.score), review, h("span.saving", {}, words.legend));
      body.replaceChildren(h("div.cards", {}, ...state.cards.map(card)));
    }
    if (isNew && isAsked) {
      // On a phone, the box would bring up the keyboard over a question that is still unread.
      (box && matchMedia("(pointer: fine)").matches ? box.input : title).focus({ preventScroll: true });
      title.scrollIntoView({ block: "nearest" });
    }
    say(notice, state.notice);
    say(place, state.place);
    showTrouble();
  }

  el.append(form);
  model.on("change:turn", showState);
  model.on("change:state", showState);
  showState();
  // A map that comes back into view catches up with what was practised in other notebooks.
  const watcher = new IntersectionObserver(([seen]) => {
    if (seen.isIntersecting && !key) line.ask({ action: "catch_up" });
  });
  watcher.observe(form);
  return () => {
    watcher.disconnect();
    line.close();
  };
}
export default { render };
