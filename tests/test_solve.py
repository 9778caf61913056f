import json
import signal
import subprocess
import sys
from math import exp

import pytest

from relkit.cli import main
from relkit.course.files.material import MATERIAL

SAMPLES = MATERIAL / "notebooks/samples"


def solve(capsys, *words):
    assert main(["solve", *map(str, words)]) == 0
    return capsys.readouterr().out


def test_a_file(capsys):
    out = solve(capsys, SAMPLES / "bridge.csv")
    for part in ("E a–b", "Reliability: 0.835", "{A, B}, {C, D}", "2R² + 2R³ − 5R⁴ + 2R⁵"):
        assert part in out


def test_json(capsys):
    found = json.loads(solve(capsys, "A | B | C", "--p", "99,9999%", "--json"))
    assert found["unreliability"] == pytest.approx(1e-18, rel=1e-12, abs=0)
    assert (found["polynomial"], found["coefficients"]) == ("3*R - 3*R**2 + R**3", [0, 3, -3, 1])
    assert (found["path_count"], found["cut_count"], found["cuts"]) == (3, 1, [["A", "B", "C"]])
    assert json.loads(solve(capsys, "A", "--json"))["reliability"] is None


def test_many_sets_are_only_counted(capsys):
    out = solve(capsys, " & ".join(f"(A{i} | B{i})" for i in range(20)))
    assert "Minimal paths: 1,048,576\nMinimal cuts: 20\n" in out


def test_methods_and_times(capsys, tmp_path):
    assert "Case S2" in solve(capsys, SAMPLES / "bridge.csv", "--method", "decompose")
    assert "T_p(S)" in solve(capsys, SAMPLES / "ujecie.csv", "--method", "mean-times")
    (path := tmp_path / "rates.txt").write_text("A & B\nfailure rate:\n* = 0.5")
    found = json.loads(solve(capsys, path, "--time", "2", "--json"))
    assert (found["reliability"], found["mean_life"]) == pytest.approx((exp(-2), 1))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.csv"], "missing.csv: No such file"),
        (["A & & B"], "column 5"),
        (["A", "--p", "2"], "from 0 to 1"),
        (["A", "--method", "bound"], "Did you mean 'bounds'"),
        (["A", "--time", "x"], "--time"),
        ([], "required"),
    ],
)
def test_an_error_is_one_line(capsys, words, message):
    assert main(["solve", *words]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGINT to send")
def test_long_work_shows_progress_and_stops_cleanly():
    # A polynomial that never comes stands in for long work, on a machine of any speed.
    script = (
        "import signal, sys, time, relkit.cli, relkit.engine.passes as passes;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "sys.stderr.isatty = lambda: True;"
        "passes.polynomial = lambda _: time.sleep(60); sys.exit(relkit.cli.main(['solve', 'A']))"
    )
    command = [sys.executable, "-c", script]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    assert process.stderr.read(13).strip() == "Probability:"
    process.send_signal(signal.SIGINT)
    assert process.stderr.read().endswith("\nrelkit: stopped.\n")
    assert process.wait() == 130
