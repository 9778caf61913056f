"""The parts of an HTML deck that its script shows on demand, in the deck's language."""

from html import escape

from relkit.messages import say


def controls() -> str:
    """The list of keys, the word on blocked pop-ups, and the frame of the speaker's window."""
    keys = {
        "→ ↓ PgDn": say("Go to the next step. A click or the space bar does the same."),
        "← ↑ PgUp": say("Go back a step."),
        "Home End": say("Go to the start or the end."),
        "N": say("Open the speaker's window, with the notes, the next step and a clock."),
        "F": say("Fill the screen, or stop filling it."),
        "B": say("Black out the slide, or bring it back."),
        "P": say("Print the slides with their notes."),
        "Ctrl+P": say("Print the slides alone."),
        "?": say("Show or hide these keys."),
    }
    rows = "".join(f"<tr><th>{key}</th><td>{escape(does)}</td></tr>" for key, does in keys.items())
    blocked = say(
        "The browser has blocked the speaker's window. Allow pop-ups for this page, in the address "
        "bar, and press N again."
    )
    title, hint = say("Speaker's window"), say("Press ? for the keys.")
    now, following, restart = say("On the screen"), say("Next step"), say("Restart the timer")
    end, no_notes = say("This is the last step."), say("This slide has no notes.")
    return (
        f'<dialog id="keys"><table>{rows}</table></dialog>'
        f'<dialog id="blocked">{escape(blocked)}</dialog><div id="hint">{escape(hint)}</div>'
        f'<template id="speaker" title="{escape(title)}">'
        f'<header><b id="timer"></b><button>{escape(restart)}</button>'
        f'<span>{escape(hint)}</span><b id="clock"></b></header>'
        f'<nav><h3>{escape(now)}</h3><div id="now"></div>'
        f'<h3>{escape(following)}</h3><div id="next" data-empty="{escape(end)}"></div></nav>'
        f'<div id="notes" data-empty="{escape(no_notes)}"></div></template>'
    )
