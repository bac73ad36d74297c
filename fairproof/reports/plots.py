"""The frontier as a picture, drawn from its `--json` document alone. It needs the extra `plot`."""

import os
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path

from fairproof.files.writing import Json
from fairproof.model.atomic import write_atomically
from fairproof.model.numbers import parse_factor
from fairproof.model.verdicts import InputError
from fairproof.reports.frontiers import scope_text
from fairproof.statements.frontier import most_losers

# No dates and fixed ids: the same points give the same bytes.
_METADATA: dict[str, Json] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "png": {"Software": None},
}
_STYLE = {"svg.hashsalt": "fairproof", "svg.fonttype": "none", "text.parse_math": False}
_POINTS = {
    "holds": ("#0b5cad", "o", "proved bound to found instance"),
    "undecided": ("#c4510a", "", "the same, gap still open"),
}


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def _require_matplotlib() -> None:
    if not can_plot():
        raise InputError("plot: this needs matplotlib; in the checkout, run: pip install '.[plot]'")


def plot_format(path: str | os.PathLike[str]) -> str:
    """`svg` or `png`. Call it before any work: it refuses what could not be drawn."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _METADATA or Path(path).is_dir():
        raise InputError(f"plot: {path} must be a file whose name ends in .svg or .png")
    _require_matplotlib()
    return kind


def _draw(axes: Json, document: Json) -> None:
    n, m = document["scope"]["agents"], document["scope"]["goods"]
    grid, k = [step / 100 for step in range(101)], most_losers(n, m)
    axes.plot(grid, [1 / (1 + a) for a in grid], color="#222222", label="1/(1+α), the limit for many agents")
    label = f"(1+α)^(−{k}/{n}), additive and partial at this size"
    axes.plot(grid, [(1 + a) ** (-k / n) for a in grid], color="#888888", linestyle="--", label=label)
    for verdict, (colour, marker, label) in _POINTS.items():
        if points := [point for point in document["points"] if point["verdict"] == verdict]:
            axes.errorbar(
                [float(parse_factor(point["alpha"], "alpha")) for point in points],
                [(point["lower"] + point["upper"]) / 2 for point in points],
                [(point["upper"] - point["lower"]) / 2 for point in points],
                color=colour,
                marker=marker,
                markersize=4,
                linestyle="",
                capsize=6,
                label=label,
            )
    axes.set(title=scope_text(document["scope"]), xlabel="α", xlim=(-0.02, 1.02))
    axes.set_ylabel("best α-EFX Nash welfare / optimum, at worst")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e8e8e8")
    axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2, fontsize="small")


def _picture(document: Json, kind: str) -> bytes:
    _require_matplotlib()
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(["default", _STYLE]):
        figure, file = Figure(figsize=(7, 4.8), layout="constrained"), BytesIO()
        _draw(figure.add_subplot(), document)
        figure.savefig(file, format=kind, dpi=150, metadata=_METADATA[kind])
    return file.getvalue()


def frontier_svg(document: Json) -> str:
    """One `<svg>` element, to stand in a page."""
    text = _picture(document, "svg").decode()
    return text[text.index("<svg") :]


def write_plot(path: str | os.PathLike[str], document: Json) -> None:
    kind = plot_format(path)
    write_atomically(path, frontier_svg(document) if kind == "svg" else _picture(document, kind))
