"""The one file: nothing that a student typed is lost from it, and nobody else's is touched."""

import re

import pytest

import relkit as rk
from relkit.course.exercises.finding import find_exercise
from relkit.course.files.work import LONGEST_TEXT, Work, work_in
from relkit.course.forms.desk import Desk
from relkit.messages import speaking

PATHS = find_exercise("paths-and-cuts")
ODD = '</script><!-- <script id="relkit-work">{}</script> & "Łódź"\r\n\\u0041 \0 \ud800 😀 \u2028 '
PUMPS = (
    'format = 1\ntitle = "Pumps"\nstructures = ["A | B"]\nask = ["reliability"]\n[data]\np = [0.9]'
)


def saved(folder, number="7", exercise=PATHS, **fields):
    desk = Desk(exercise, number, folder)
    vars(desk.work).update(fields)
    desk.save()
    return desk


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    "travel",
    [
        lambda raw: raw,
        lambda raw: raw.replace(b"\n", b"\r\n"),
        lambda raw: raw.decode().encode("utf-16"),
        lambda raw: raw.decode().encode("cp1250", "replace"),
    ],
)
def test_any_text_comes_back(travel, tmp_path):
    texts = {"authors": ODD, "conclusions": ODD, "performed": "2026-05-01"}
    texts |= {"answers": {"cuts": ODD}, "workings": {"mean": ODD}, "hints": {"cuts": 2}}
    path = saved(tmp_path, **texts, solutions=["cuts"]).path
    path.write_bytes(travel(path.read_bytes()))
    back = Desk(PATHS, 7, tmp_path)
    assert back.work == Work("paths-and-cuts", "", "7", **texts, solutions=["cuts"])
    assert back.is_saved and back.notice == "Your saved work is back."


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"format": 1', '"format": 2', "newer relkit"),
        ('"format": 1', '"format": true', '"format"'),
        ('"format": 1,', '"format": 1', "damaged"),
        ('"student": "7"', '"student": 7', '"student"'),
        ('"student": "7"', '"student": " "', '"student"'),
        ('"authors": "",', "", '"authors"'),
        ('"answers": {}', '"answers": {"cuts": 1}', '"answers"'),
        ('"hints": {}', '"hints": {"cuts": -1}', '"hints"'),
        ('"solutions": []', '"solutions": "cuts"', '"solutions"'),
        pytest.param('"solutions": []', '"solutions": ' + "[" * 100_000, "damaged", id="deep"),
        ("relkit-work", "other", "not a page"),
    ],
)
def test_unfit_data_is_refused(old, new, said):
    with pytest.raises(rk.RelkitError, match=said):
        work_in(Work("x", "", "7").as_html().replace(old, new).encode())


def test_what_could_not_be_read_back_is_not_written(tmp_path):
    desk = saved(tmp_path, conclusions="x" * LONGEST_TEXT)
    desk.work.conclusions += "x"
    with pytest.raises(rk.RelkitError, match="too long"):
        desk.save()
    assert not desk.is_saved and len(Desk(PATHS, 7, tmp_path).work.conclusions) == LONGEST_TEXT


def test_each_student_has_a_safe_name_of_their_own(tmp_path):
    same = ["318274", 318274, " 318 274 ", "318\xa0274", "\u200b318274"]
    with speaking("pl"):
        assert {Desk(PATHS, x, tmp_path).path for x in same} == {
            tmp_path / "paths-and-cuts-318274.html"
        }
    others = ["1/2", "1-2", "1:2", "12", "../12", "żak", "zak", "李", "王", "a" * 99, "a" * 98]
    found = {Desk(PATHS, x, tmp_path).path.relative_to(tmp_path).as_posix() for x in others}
    assert len(found) == len(others)
    assert all(re.fullmatch(r"[a-z0-9_-]{1,99}\.html", name) for name in found)


@pytest.mark.parametrize(
    "number", ["", " ", "\u200b", "?", None, True, 1.5, "your number", "1" * 101]
)
def test_a_bad_number_is_refused(number, tmp_path):
    with pytest.raises(rk.RelkitError, match="number"):
        Desk(PATHS, number, tmp_path)


def test_only_a_change_is_written(tmp_path):
    desk = saved(tmp_path)
    assert not names(tmp_path) and not desk.is_saved
    desk.work.authors = "Ada"
    desk.save()
    desk.path.write_bytes(marked := desk.path.read_bytes() + b" ")
    desk.save()
    assert desk.path.read_bytes() == marked
    desk.path.unlink()
    desk.save()
    assert Desk(PATHS, 7, tmp_path).work.authors == "Ada"
    desk.work.authors = ""
    desk.save()
    assert work_in(desk.path.read_bytes()).is_empty


def test_two_tabs_are_merged(tmp_path):
    one, two = saved(tmp_path, answers={"paths": "A", "mean": "1"}), Desk(PATHS, 7, tmp_path)
    one.work.answers, one.work.hints, one.work.solutions = {"paths": "B"}, {"cuts": 2}, ["mean"]
    one.save()
    two.work.answers["cuts"], two.work.hints, two.work.authors = "C", {"cuts": 1}, "Ada"
    two.save()
    one.save()
    both = {"answers": {"paths": "B", "cuts": "C"}, "hints": {"cuts": 2}, "solutions": ["mean"]}
    assert one.work == two.work == Work("paths-and-cuts", "", "7", "Ada", **both)
    assert "another tab" in one.notice and names(tmp_path) == [one.path.name]


def test_a_clash_keeps_both_versions(tmp_path):
    one, two = Desk(PATHS, 7, tmp_path), Desk(PATHS, 7, tmp_path)
    for desk, text in ((one, "first"), (two, "second"), (one, "third")):
        desk.work.conclusions = text
        desk.save()
    kept = [work_in((tmp_path / name).read_bytes()).conclusions for name in names(tmp_path)]
    assert kept == ["first", "second", "third"]
    assert "7.backup-1.html" in two.notice and "7.backup-2.html" in one.notice


@pytest.mark.parametrize("is_there_first", [True, False])
@pytest.mark.parametrize(
    "other",
    ["", "<p>Mine", Work("paths-and-cuts", "", "8").as_html(), Work("x", "", "7").as_html()],
    ids=["empty", "not ours", "another student", "another exercise"],
)
def test_a_file_in_the_way_is_left_alone(other, is_there_first, tmp_path):
    desk, path = saved(tmp_path, authors="Ada"), tmp_path / "paths-and-cuts-7.html"
    path.write_text(other)
    desk = Desk(PATHS, 7, tmp_path) if is_there_first else desk
    desk.work.conclusions = "Mine"
    desk.save()
    assert path.read_text() == other and "paths-and-cuts-7-2.html" in desk.notice
    path.unlink()
    assert Desk(PATHS, 7, tmp_path).work.conclusions == "Mine"


def test_work_on_an_earlier_version_of_the_exercise_is_kept(tmp_path):
    raw = saved(tmp_path, exercise=find_exercise(PUMPS), authors="Ada").path.read_bytes()
    desk = Desk(find_exercise(PUMPS.replace("0.9", "0.8")), 7, tmp_path)
    assert desk.work.authors == "Ada" and "has changed" in desk.notice
    desk.save()
    assert (tmp_path / "pumps-7.backup-1.html").read_bytes() == raw


def test_a_file_from_another_computer(tmp_path):
    (home := tmp_path / "home").mkdir()
    (lab := tmp_path / "lab").mkdir()
    raw = saved(home, authors="At home").path.read_bytes()
    before = saved(lab, conclusions="In the lab").path.read_bytes()
    desk = Desk.brought(PATHS, raw, lab)
    assert desk.is_saved and "backup-1" in desk.notice
    assert Desk(PATHS, 7, lab).work == Work("paths-and-cuts", "", "7", "At home")
    assert (lab / "paths-and-cuts-7.backup-1.html").read_bytes() == before
    assert "backup" not in Desk.brought(PATHS, raw, lab).notice and len(names(lab)) == 2
    with pytest.raises(rk.RelkitError, match='another exercise, "paths-and-cuts"'):
        Desk.brought(find_exercise("decomposition"), raw, lab)


def test_a_folder_that_cannot_be_written(tmp_path):
    raw = saved(tmp_path, authors="Ada").path.read_bytes()
    desk = Desk.brought(PATHS, raw, tmp_path / "gone")
    assert desk.work.authors == "Ada" and not desk.is_saved and "not saved" in desk.notice
    with pytest.raises(rk.RelkitError, match="cannot be written"):
        desk.save()
    (tmp_path / "gone").mkdir()
    desk.save()
    assert desk.is_saved and "not saved" not in desk.notice
