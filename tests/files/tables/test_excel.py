import subprocess

import openpyxl
import pytest

import relkit as rk

NAMES = ["=1+1", "50% $", "Łódź", "<b>", "a|b"]
LINKS = dict(zip(NAMES, map(tuple, ["sa", "sb", "at", "bt", "ab"]), strict=True))


def test_the_workbook_is_live(tmp_path, program):
    office, bridge = program("soffice", "libreoffice"), rk.network(LINKS)
    book = openpyxl.load_workbook(rk.to_excel(bridge, tmp_path / "lab.xlsx", 0.9))
    p = dict(zip(NAMES, [0.9, 0.8, 0.7, 0.6, 0.5], strict=True))
    for name, value, _ in book["Data"]["A2:C6"]:
        value.value = p[name.value]
    book.save(tmp_path / "changed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "lab.xlsx", "changed.xlsx"], cwd=tmp_path, check=True, timeout=200)

    lower, upper = rk.bounds(bridge, p).value
    for name, expected in (
        ("lab", [0.9781407801, 0.97848, 0.97848, 0.9973487799]),
        ("changed", [lower, 0.835, bridge.reliability(p), upper]),
    ):
        book = openpyxl.load_workbook(tmp_path / f"out/{name}.xlsx", data_only=True)
        assert [cell.value for (cell,) in book["Data"]["F2:F5"]] == pytest.approx(expected)
        assert {cell.value for (cell,) in book["Data"]["A2:A6"]} == set(NAMES)
    curve = [cell.value for cell in book["Equal elements"][20]]
    assert curve == pytest.approx([0.9, 0.97848, 0.9973487799, 0.9781407801])
    assert book["Equal elements"]._charts


def test_a_file_is_not_overwritten(tmp_path):
    (path := tmp_path / "mine.xlsx").write_text("mine")
    with pytest.raises(rk.RelkitError, match="exists already"):
        rk.to_excel(rk.examples.bridge(), path, 0.9)
    assert path.read_text() == "mine"
    assert rk.to_excel(rk.examples.bridge(), path, 0.9, overwrite=True).read_bytes()[:2] == b"PK"
