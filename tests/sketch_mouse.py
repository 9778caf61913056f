"""Drawing on the sketch with the mouse. `word` is "Node" in the page's language."""


def join(page, sketch, tail="s", head="t", word="Node"):
    sketch.locator(".window").scroll_into_view_if_needed()
    drag(page, centre(sketch, tail, word=word), centre(sketch, head, word=word))


def centre(sketch, node, right=0, up=0, word="Node"):
    dot = f'[aria-label="{word} {node}"] .dot'  # in one call, as the canvas may be repainted
    box = sketch.evaluate(f"x => x.querySelector('{dot}').getBoundingClientRect().toJSON()")
    return box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 - up


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()
