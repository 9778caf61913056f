import subprocess

import pytest

import relkit as rk

NAMES = ["P_1", "50% $", "a|b", "<b>", "=1+1", "Łódź", "\\x{#}~^&"]


def workings():
    system = rk.network(dict(zip(NAMES, map(tuple, "sa sb at bt ab st sb".split()), strict=True)))
    plant = rk.Plant([(NAMES[0], NAMES[1])], NAMES[2:4])
    return [
        rk.decompose(system, system.symbols()),
        rk.state_table(system, 0.99, max_failures=2),
        rk.compare_methods(rk.examples.bridge(), 9, 1, 0.9),
        rk.mean_times(rk.examples.bridge(), 9, 1),
        plant.explain_risk(plant.symbols(), 5, 9),
        plant.plan_tests(0.1),
        rk.large.parallel(100, rk.exponential(1)).limit(),
    ]


@pytest.mark.parametrize(("whole", "part"), [("document", "fragment"), ("beamer", "frames")])
def test_latex_compiles(whole, part, tmp_path, program):
    first, *others = workings()
    rest = "".join(working.to_latex(part) for working in others)
    source = first.to_latex(whole).replace(r"\end{document}", rest + r"\end{document}")
    (tmp_path / "a.tex").write_text(source, "utf-8")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    assert "Overfull \\vbox" not in run.stdout


@pytest.mark.parametrize(
    ("suffix", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")]
)
def test_a_diagram_can_be_saved(suffix, start, tmp_path):
    rk.draw(rk.examples.bridge()).figure.savefig(path := tmp_path / f"bridge.{suffix}")
    assert path.read_bytes().startswith(start)


def test_markdown_has_its_pictures():
    text = rk.bounds(rk.examples.bridge()).to_markdown()
    assert (text.count("data:image/png"), text.count("$$")) == (2, 6)
