"""An instance as a LaTeX table. A comment at its top says what names beyond ASCII need."""

import re
import unicodedata

from fairproof.model.allocations import Allocation, Bundle
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, exact_text
from fairproof.model.valuations import BySize
from fairproof.model.verdicts import InputError
from fairproof.reports.text import printable

_MOST_COLUMNS = 12
_MOST_GOODS_FOR_ALL_BUNDLES = 12
_MOST_ROWS = 32

_ESCAPES = str.maketrans(
    {c: "\\" + c for c in "#$%&_{}"}
    | {c: "{" + c + "}" for c in "[]*`"}  # these would join a preceding \\, ! or ?
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}"}
)


# What pdfLaTeX can set in each font encoding, after LaTeX's t1enc.dfu, ts1enc.dfu, t5enc.dfu and t2aenc.dfu.
_ALPHABETS = {
    "T1": re.compile("[ -~¡-¬®-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žǍ-ǔȘ-ț–—‘’‚“”„€]+"),
    "T5": re.compile("[ -~À-ÃÈ-ÊÌÍÒ-ÕÙÚÝà-ãè-êìíò-õùúýĂăĐđĨĩŨũƠơƯưẠ-ỹ]+"),
    "T2A": re.compile("[ -~Ѐ-џҐ-ғҖ-ҝҠ-ҥҪҫҮ-ҳҶ-һӐ-ӟӢ-өӬ-ӵӸӹ№]+"),
}
_IF_UNICODE_ENGINE = r"\ifdefined\Umathchar "
_CODE_POINT = r"\texttt{U+"


def _verbatim(text: str) -> str:
    return text.translate(_ESCAPES).replace("--", "-{}-{}")


def _for_pdflatex(text: str) -> str:
    """In one font encoding if there is one, else letter by letter."""
    if text.isascii():
        return _verbatim(text)
    for encoding, alphabet in _ALPHABETS.items():
        if alphabet.fullmatch(text):
            return rf"{{\fontencoding{{{encoding}}}\selectfont {_verbatim(text)}}}"
    if len(text) == 1:
        return f"{_CODE_POINT}{ord(text):04X};}}"
    return "".join(_for_pdflatex(part) for part in re.split("([^ -~])", text))


def _escaped(text: str) -> str:
    text = unicodedata.normalize("NFC", printable(text))
    if text.isascii():
        return _verbatim(text)
    return rf"{_IF_UNICODE_ENGINE}{{{_verbatim(text)}}}\else {_for_pdflatex(text)}\fi{{}}"


def _needs(source: str) -> list[str]:
    """The comment. Users' backslashes are escaped, so each command in the source is ours."""
    if _IF_UNICODE_ENGINE not in source:
        return []
    encodings = [name for name in reversed(_ALPHABETS) if rf"\fontencoding{{{name}}}" in source]
    preamble = rf"\usepackage[{','.join(dict.fromkeys([*encodings, 'T1']))}]{{fontenc}}"
    lines = [f"% With pdfLaTeX, put this in the preamble: {preamble}"]
    debian = {"T2A": "texlive-lang-cyrillic", "T5": "texlive-lang-other"}
    lines += [f"% On Debian, {name} comes with {debian[name]}." for name in encodings if name in debian]
    if _CODE_POINT in source:
        lines.append("% pdfLaTeX lacks some of these letters, and shows their code points (U+...) instead.")
    return [*lines, "% With LuaLaTeX or XeLaTeX, choose instead a font that has the letters, using fontspec."]


def _number(value: Rational, *, held: bool) -> str:
    text = f"${exact_text(value)}$"
    return rf"\fbox{{{text}}}" if held else text


def _agent(v: Instance, i: int) -> str:
    return _escaped(v.agent_names[i]) if v.agent_names else f"${'c' if v.chores else 'v'}_{{{i}}}$"


def _good(v: Instance, g: int) -> str:
    return _escaped(v.good_names[g]) if v.good_names else f"${'o' if v.chores else 'g'}_{{{g}}}$"


def _bundle(v: Instance, bundle: Bundle) -> str:
    return r"\{" + ", ".join(_good(v, g) for g in sorted(bundle)) + r"\}" if bundle else r"$\emptyset$"


def _tabular(header: list[str], rows: list[list[str]]) -> list[str]:
    head, *body = (" & ".join(row) + r" \\" for row in [header, *rows])
    opening = rf"\begin{{tabular}}{{l|{'r' * (len(header) - 1)}}}"
    return [opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]


def _by_good(v: Instance, A: Allocation | None) -> list[list[str]]:
    def row(i: int, goods: range) -> list[str]:
        return [_agent(v, i), *(_number(v[i](frozenset({g})), held=g in A[i] if A else False) for g in goods)]

    runs = (v.goods[first : first + _MOST_COLUMNS] for first in range(0, max(v.m, 1), _MOST_COLUMNS))
    return [_tabular(["", *(_good(v, g) for g in run)], [row(i, run) for i in v.agents]) for run in runs]


def _interchangeable(v: Instance) -> list[list[int]]:
    """Groups of goods within which a swap changes nobody's value of any bundle."""
    if all(isinstance(valuation, BySize) for valuation in v):
        return [list(v.goods)]
    if v.m > _MOST_GOODS_FOR_ALL_BUNDLES:
        raise InputError(
            f"latex: a table of all bundles can have at most {_MOST_GOODS_FOR_ALL_BUNDLES} goods"
        )
    values = list(zip(*(valuation.table() for valuation in v), strict=True))
    groups: list[list[int]] = []
    for g in v.goods:
        for group in groups:
            pair = 1 << g | 1 << group[0]
            if all(x == values[mask ^ pair] for mask, x in enumerate(values) if mask & pair == 1 << g):
                group.append(g)
                break
        else:
            groups.append([g])
    return groups


def _by_bundle(v: Instance, A: Allocation | None) -> tuple[list[list[str]], list[str]]:
    """The tables, and sentences that say how to read them. A long table lists one bundle of each kind."""
    groups = [[g] for g in v.goods] if 1 << v.m <= _MOST_ROWS else _interchangeable(v)
    bundles: list[Bundle] = [frozenset()]
    for group in groups:
        bundles = [bundle.union(group[:k]) for bundle in bundles for k in range(len(group) + 1)]
    rows = [
        [
            _bundle(v, bundle),
            *(_number(v[i](bundle), held=A is not None and A[i] == bundle) for i in v.agents),
        ]
        for bundle in sorted(bundles[1:], key=lambda bundle: (len(bundle), sorted(bundle)))
    ]
    header = ["bundle", *(_agent(v, i) for i in v.agents)]
    tables = [_tabular(header, rows[k : k + _MOST_ROWS]) for k in range(0, max(len(rows), 1), _MOST_ROWS)]
    remarks = []
    if alike := ", ".join(_bundle(v, frozenset(group)) for group in groups if len(group) > 1):
        remarks.append(f"{v.item.capitalize()}s are interchangeable within {alike}.")
    if A is not None:
        held = "; ".join(f"{_agent(v, i)}: {_bundle(v, A[i])}" for i in v.agents)
        remarks.append(f"Allocation: {held}.")
    return tables, remarks


def latex_table(v: Instance, allocation: Allocation | None = None, caption: str | None = None) -> str:
    r"""Each agent's values, with what she holds in boxes. Names and the caption are plain text.

    Additive valuations get a column for each good, and others a row for each bundle. What would not fit on a
    page is split over several tables.

    >>> print(latex_table(Instance.additive([[3, 1], [2, 20]]), (frozenset({0}), frozenset({1}))))
    \begin{table}[htbp]
    \centering
    \begin{tabular}{l|rr}
    \hline
     & $g_{0}$ & $g_{1}$ \\
    \hline
    $v_{0}$ & \fbox{$3$} & $1$ \\
    $v_{1}$ & $2$ & \fbox{$20$} \\
    \hline
    \end{tabular}
    \end{table}
    """
    tables, remarks = (_by_good(v, allocation), []) if v.is_additive else _by_bundle(v, allocation)
    lines = []
    for k, table in enumerate(tables):
        title = [rf"\caption{{{_escaped(caption)}{' (continued)' if k else ''}}}"] if caption else []
        below = [rf"\par\smallskip {remark}" for remark in remarks]
        lines += [r"\begin{table}[htbp]", r"\centering", *title, *table, *below, r"\end{table}"]
    return "\n".join([*_needs("".join(lines)), *lines])
