import pytest

from fairproof.files.reading import read_instance
from fairproof.model.allocations import allocation_of
from fairproof.model.instance import Instance
from fairproof.model.verdicts import InputError
from fairproof.reports.latex import latex_table


def test_names_and_captions_stay_text():
    v = read_instance({"[A]&B": {"50%_off": "2/3"}, "\\input{x}": {"50%_off": 1}})
    lines = latex_table(v, allocation_of([[0], []]), "$1 #2\n^~").splitlines()
    assert r"\caption{\$1 \#2\textbackslash{}n\textasciicircum{}\textasciitilde{}}" in lines
    assert r" & 50\%\_off \\" in lines
    assert r"{[}A{]}\&B & \fbox{$2/3$} \\" in lines
    assert r"\textbackslash{}input\{x\} & $1$ \\" in lines


def test_a_set_function_has_a_row_for_each_bundle():
    text = latex_table(read_instance([{"table": [0, 1, 2, 7]}, [3, 4]]), allocation_of([[0, 1], []]))
    assert r"\{$g_{1}$\} & $2$ & $4$ \\" in text
    assert r"\{$g_{0}$, $g_{1}$\} & \fbox{$7$} & $7$ \\" in text
    assert r"$v_{1}$: $\emptyset$" in text


def test_a_long_table_lists_one_bundle_of_each_kind():
    text = latex_table(read_instance([{"budget": 9, "values": [1, 1, 1, 2, 2, 2]}, [1, 1, 1, 1, 1, 5]]))
    assert r"interchangeable within \{$g_{0}$, $g_{1}$, $g_{2}$\}, \{$g_{3}$, $g_{4}$\}." in text
    assert text.count(r"\} &") == 4 * 3 * 2 - 1


def test_many_goods_are_split_over_tables():
    text = latex_table(Instance.additive([range(100, 125)]), caption="Wide")
    assert (text.count(r"\begin{tabular}"), text.count("(continued)")) == (3, 2)
    assert all(text.count(f"${value}$") == 1 for value in range(100, 125))


def test_too_many_bundles():
    with pytest.raises(InputError, match="at most 12 goods"):
        latex_table(read_instance([{"budget": 9, "values": [1] * 13}]))
