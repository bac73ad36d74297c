from xml.etree import ElementTree

from fairproof.reports.plots import frontier_svg, write_plot

DOCUMENT = {
    "scope": {"agents": 3, "goods": 5, "class": "<b>$x$", "complete": True},
    "points": [
        {"alpha": "phi-1", "verdict": "holds", "lower": 0.725, "upper": 0.728},
        {"alpha": "1", "verdict": "undecided", "lower": 0.0, "upper": 0.64},
    ],
}


def test_the_svg_is_one_element_whose_text_stays_text():
    svg = frontier_svg(DOCUMENT)
    words = "".join(ElementTree.fromstring(svg).itertext())
    assert svg.startswith("<svg")
    assert "3×5, <b>$x$ valuations, complete allocations" in words
    assert "1/(1+α)" in words
    assert "still open" in words
    assert svg == frontier_svg(DOCUMENT)
    assert "still open" not in frontier_svg(DOCUMENT | {"points": DOCUMENT["points"][:1]})


def test_png(tmp_path):
    write_plot(tmp_path / "new" / "plot.PNG", DOCUMENT)
    assert (tmp_path / "new" / "plot.PNG").read_bytes().startswith(b"\x89PNG")
