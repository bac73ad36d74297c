import json
import sys

import pytest

from fairproof.reports.plots import frontier_svg
from fairproof.searching.frontier import points
from tests.cli.test_verify import run

SMALL = ["frontier", "--agents", 2, "--goods", 3, "--jobs", 1]


def test_json_plot_and_certificates(capsys, tmp_path):
    plot = tmp_path / "plot.svg"
    code, out, _ = run(capsys, *SMALL, "--alpha", "0.5,1", "--json", "--plot", plot, "--out", tmp_path)
    document = json.loads(out)
    assert (code, document["verdict"]) == (0, "holds")
    assert [(p["alpha"], p["lower"]) for p in document["points"]] == [("1/2", 0.816496), ("1", 0.707106)]
    assert plot.read_text(encoding="utf-8") == frontier_svg(document)
    assert run(capsys, "check", tmp_path)[0] == 0


def test_text_gives_the_scope_and_the_instance(capsys):
    code, out, _ = run(capsys, *SMALL, "--alpha", 1, "--complete", "--class", "submodular")
    assert code == 0
    assert "2×3, submodular valuations, complete allocations" in out
    assert out.splitlines()[2].split()[:3] == ["holds", "1", "0.707106"]
    assert "confirmed by checkers" in out


def test_the_time_limit_is_undecided_with_bounds(capsys):
    code, out, _ = run(capsys, *SMALL, "--alpha", 1, "--timeout", 1e-9)
    assert (code, out.splitlines()[2].split()[:4]) == (3, ["undecided", "1", "0.000000", "1.000000"])


@pytest.mark.parametrize(
    ("flag", "name", "message"),
    [
        ("--plot", "a.svg", ".[plot]"),
        ("--plot", "a.pdf", ".svg or .png"),
        ("--out", "file", "folder"),
    ],
)
def test_what_could_not_be_written_is_refused_before_any_work(
    capsys, monkeypatch, tmp_path, flag, name, message
):
    (tmp_path / "file").touch()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delattr(points, "frontier")
    code, out, err = run(capsys, *SMALL, "--alpha", 1, flag, tmp_path / name)
    assert (code, out) == (2, "")
    assert message in err
