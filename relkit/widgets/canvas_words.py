"""All that the sketch's scripts say by themselves."""

from relkit.messages import decimal_sign, language, say, say_as


def words() -> dict[str, str]:
    return {
        "language": language(),
        "decimalSign": decimal_sign(),
        **_canvas(),
        **_tools(),
        **_keeping(),
    }


def _canvas() -> dict[str, str]:
    return {
        "mouse": say(
            "Drag from a node to another, or to empty space, to add an element. Click anything to "
            "change it; a selected node can be dragged."
        ),
        "keys": say(
            "Tab goes from part to part. Enter edits an element, or starts one at a node; the "
            "arrows move a node."
        ),
        "drawing": say(
            "Choose the other end with Tab or the arrows, and press Enter. Escape cancels."
        ),
        "canvas": say("Sketch of the system"),
        "node": say("Node {name}"),
        "link": say("Element {name}, from {tail} to {head}"),
        "wire": say("Wire from {tail} to {head}"),
        "block": say("Block {k} of {n}, from {tail} to {head}"),
        "member": say("Element {name}, in a block"),
        "frozen": say("Out of date: this result no longer follows the drawing."),
        "repeated": say(
            "Boxes with a double outline share a name. One name is one element, "
            "which works or fails everywhere at once."
        ),
        "idle": say_as("element", "idle"),
        "polynomial": say("Polynomial"),
        "value": say("Reliability of the system"),
        "paths": say("Minimal paths"),
        "cuts": say("Minimal cuts"),
        "copy": say("Copy"),
        "outOfDate": say("Out of date: this is the result for an earlier drawing."),
    }


def _tools() -> dict[str, str]:
    return {
        "name": say("Name"),
        "reliability": say("Reliability"),
        "series": say("Add in series"),
        "parallel": say("Add in parallel"),
        "oneWay": say("One-way"),
        "reverse": say("Reverse"),
        "remove": say("Delete"),
        "undo": say("Undo"),
        "redo": say("Redo"),
        "addVote": say("k-of-n block"),
        "k": say("How many must work, k"),
        "n": say("How many there are, n"),
        "of": say_as("k of n", "of"),
        "tidy": say("Tidy"),
        "zoomIn": say("Zoom in"),
        "zoomOut": say("Zoom out"),
        "badName": say("An element needs a name, and not that of a node that can fail."),
        "badReliability": say("“{text}” was not taken: a reliability is a number from 0 to 1."),
        "meant": say("Did you mean {fraction}, which is {percent}%?"),
        "keepsName": say("The name is still {name}."),
        "keepsValue": say("The reliability of {name} is still {value}."),
        "use": say("Use {value}"),
        "dismiss": say("Leave it"),
        "overtaken": say("The drawing changed while it was being tidied. Press Tidy again."),
    }


def _keeping() -> dict[str, str]:
    return {
        "silent": say("Python is busy, or cannot be reached. The sketch is waiting for it."),
        "gone": say(
            "Python was restarted or shut down, so nothing is worked out or saved. "
            "Run this cell again."
        ),
        "inNoFile": say("This drawing is not in a file."),
        "saving": say("Not saved to {name} yet."),
        "unsaved": say("Not saved to {name}."),
        "kept": say("This browser keeps it, and offers it back when the cell is run again."),
        "notKept": say("This browser cannot keep it either."),
        "fileName": say("File name"),
        "save": say("Save"),
        "earlier": say("Earlier drawings"),
        "offer": say("This browser has kept an earlier drawing."),
        "offerForFile": say(
            "This browser has kept a drawing that differs from {name}. "
            "If you bring it back, it is saved there in place of this one."
        ),
        "bringBack": say("Bring it back"),
        "notNow": say("Not now"),
    }
