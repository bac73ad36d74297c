"""The frontier as text."""

from fairproof.files.writing import Json
from fairproof.model.numbers import parse_factor
from fairproof.model.verdicts import Verdict
from fairproof.reports.text import aligned, printable, value_table
from fairproof.searching.frontier.points import Frontier, Point


def scope_text(scope: Json) -> str:
    allocations = "complete" if scope["complete"] else "partial"
    return f"{scope['agents']}×{scope['goods']}, {scope['class']} valuations, {allocations} allocations"


def point_row(point: Json) -> list[str]:
    limit = 1 / (1 + float(parse_factor(point["alpha"], "alpha")))
    numbers = (point["lower"], point["upper"], point["upper"] - point["lower"], limit)
    return [point["verdict"], point["alpha"], *(f"{number:.6f}" for number in numbers)]


def _instance_text(point: Point) -> list[str]:
    if point.certificate is None:
        return ["", f"α={point.alpha}: {printable(point.note)}"] if point.note else []
    lines = ["", f"α={point.alpha}: ratio {point.upper}, confirmed by checkers", value_table(point.instance)]
    return [*lines, *([f"saved: {printable(str(point.saved))}"] if point.saved else [])]


def frontier_text(frontier: Frontier) -> str:
    document = frontier.to_json()
    header = ["", "α", "lower", "upper", "gap", "1/(1+α)"]
    lines = [
        f"Worst ratio of the best α-EFX Nash welfare to the optimum: {scope_text(document['scope'])}",
        *aligned([header, *map(point_row, document["points"])], "<<>>>>"),
        f"lower: proved for all real {frontier.valuations} valuations at this size; upper: an instance",
    ]
    if frontier.verdict is Verdict.UNDECIDED:
        lines.append(
            f"undecided: the bounds are true, but over {document['tolerance']} apart; try a longer --timeout"
        )
    return "\n".join([*lines, *(line for point in frontier.points for line in _instance_text(point))])
