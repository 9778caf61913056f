"""The widgets of the decomposition paper."""

from functools import cache

import numpy as np

from relkit.messages import ENGLISH, say, say_as, say_count, speaking
from relkit.methods.comparison import verdict
from relkit.methods.cut_set_times import cut_set_times
from relkit.methods.decomposition import grown, tree_of
from relkit.methods.pivots import Node, choose, condition
from relkit.show import markup
from relkit.show.layouts import scene_of
from relkit.show.scene import Hotspot, Scene, stacked
from relkit.structure.system import System, as_system, inside
from relkit.widgets.view import Frame, State, View, button, slider
from relkit.working.pictures import Chart, Curve, Tree
from relkit.working.symbols import borrowing, spelt, symbol
from relkit.working.text import listing, number


def wrong_decision(system: System) -> View:
    """Set the times, the largest cut and K_w, and see when MMPN's verdict is the wrong one."""
    largest = max(map(len, inside(system).to_work_on("cuts")), default=1)
    times = np.arange(2.0, 61)

    def render(up_time: int, down_time: float, max_size: int, required: float) -> Frame:
        exact = system.reliability(times / (times + down_time))
        rough = cut_set_times(system, times, down_time, max_size).value
        k, guess = exact[up_time - 2], rough[up_time - 2]
        truth, said = verdict(k, required), verdict(guess, required)
        name = symbol("availability")
        fields = {"symbol": name, "k": number(k), "verdict": truth, "guess": number(guess)}
        if borrowing():
            label = say("{symbol} by MMPN", symbol=name)
            both = say(
                "Exact {symbol} = {k}: {verdict}. MMPN gives {guess}: {its_verdict}.",
                its_verdict=said,
                **fields,
            )
            right = say("MMPN leads to the right decision.")
        else:
            label = say("{symbol} by minimal cuts", symbol=name)
            both = say(
                "Exact {symbol} = {k}: {verdict}. The minimal-cut method gives {guess}: "
                "{its_verdict}.",
                its_verdict=said,
                **fields,
            )
            right = say("The minimal-cut method leads to the right decision.")
        curves = [
            Curve(say("exact {symbol}", symbol=name), times, exact),
            Curve(label, times, rough),
            Curve(say("required {symbol}", symbol=name), times, np.full_like(times, required)),
        ]
        across = say("Mean up time {up} of an element", up=spelt("up_time"))
        chart = Chart(across, name, curves, [(float(up_time), k, "")], (0, 1))
        return Frame(chart, [both, right if said == truth else say("The wrong decision!")])

    def state(required: float) -> State:
        return State(
            say(
                "{up} = 9 and {down} = 1, and {symbol} = {required} is required.",
                up=spelt("up_time"),
                down=spelt("down_time"),
                symbol=symbol("availability"),
                required=number(required),
            ),
            {"required": required},
        )

    # The verdicts differ just when the requirement lies between the two values.
    low, high = sorted([system.reliability(0.9), cut_set_times(system, 9.0, 1.0, largest).value])
    with speaking(ENGLISH):  # for float to read
        levels = [round(0.9 * low, 2), *(float(number((high + x) / 2, 4)) for x in (low, 1))]
    return View(
        say("Is the requirement met?"),
        render,
        states=[state(level) for level in dict.fromkeys(levels) if 0 <= level <= 1],
        up_time=slider(spelt("up_time"), 9, 2, 60, 1),
        down_time=slider(spelt("down_time"), 1, 0.1, 3, 0.1),
        max_size=slider(say("Largest cut"), largest, 1, max(largest, 1), 1),
        required=slider(symbol("required"), 0.8, 0.3, 1, 0.001),
    )


def pick_pivots(system: System) -> View:
    """Pick each next pivot, watch the tree grow, and try to beat the automatic choice."""
    automatic = len(grown(as_system(system), [])[0].leaves())
    root = Node(system, {})
    history: list[Node] = []

    @cache
    def small(node: Node) -> Scene:
        return Scene(
            [item for item in scene_of(node.drawing).items if not isinstance(item, Hotspot)]
        )

    def open_case() -> Node | None:
        return next((leaf for leaf in root.leaves() if leaf.blocks.tangled), None)

    def pick(name: str) -> None:
        if (node := open_case()) and name in node.system.elements:
            node.children = node.split([name])
            history.append(node)

    def undo() -> None:
        if history:
            history.pop().children = []

    def caption(node: Node) -> str:
        return "" if node.children else "?" if node.blocks.tangled else "✓"

    def outline(node: Node) -> Tree:
        branches = [(child.label, outline(child)) for child in node.children]
        return Tree(
            say_as("case", "split") if branches else say("block formulas apply"), None, branches
        )

    def render() -> Frame:
        tree = scene_of(tree_of(root, caption, small))
        cases = len(root.leaves())
        if not (node := open_case()):
            lines = [
                say_count(
                    "Done in {count} case. The automatic choice takes {automatic}.",
                    "Done in {count} cases. The automatic choice takes {automatic}.",
                    cases,
                    automatic=automatic,
                )
            ]
            hint = (
                say("Undo, and try other pivots.")
                if history
                else say("Block formulas apply to this system, so it needs no pivot.")
            )
            return Frame(tree, lines, _in_sight(lines, tree), hint, [outline(root)])
        lines = [
            say("Block formulas do not apply to the case {known}.", known=condition(node.known))
            if node.known
            else say("Block formulas do not apply to the system."),
            say_count(
                "{count} case so far. The automatic choice takes {automatic} in all.",
                "{count} cases so far. The automatic choice takes {automatic} in all.",
                cases,
                automatic=automatic,
            ),
        ]
        scenes = [scene_of(node.drawing), tree] if history else [scene_of(node.drawing)]
        hint = say("In the first diagram, click the element to decompose it on.")
        return Frame(stacked(scenes, 20), lines, _in_sight(lines, *scenes), hint, [node.drawing])

    def restart() -> None:
        root.children = []
        history.clear()

    # Play the automatic choice, one pivot at a time, for as long as its tree fits a slide.
    picks: list[str] = []
    while len(picks) < 7 and (node := open_case()):
        cases, _ = choose(node)
        picks.append(next(name for name in cases[0].known if name not in node.known))
        pick(picks[-1])
    restart()
    states = [State(say("Before any pivot."))]
    for count in sorted({1, len(picks)}) if picks else ():
        taken = picks[:count]
        states.append(
            State(
                say("After decomposing on {pivots}.", pivots=listing([*dict.fromkeys(taken)])),
                clicks=taken,
            )
        )
    return View(
        say("Pick the pivots"),
        render,
        pick,
        states=states,
        restart=restart,
        undo=button(say("Undo"), undo),
    )


def _in_sight(lines: list[str], *scenes: Scene) -> str:
    """The text first, and then pictures that scroll by themselves as they grow."""
    pictures = "".join(f"<div>{markup.html(scene)}</div>" for scene in scenes)
    return "".join(map(markup.paragraph, lines)) + f'<div class="beside">{pictures}</div>'
