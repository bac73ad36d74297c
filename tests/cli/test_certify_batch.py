import io
import json
import random
import re
import signal
import sys
from fractions import Fraction
from functools import partial
from itertools import count

import pytest
from openpyxl import Workbook

import checkers
import fairproof
from fairproof.certifying import batches
from fairproof.certifying.batch_results import Batch, EntryResult
from fairproof.model.factors import Factor
from fairproof.properties import comparisons
from fairproof.properties.base import Requirement
from fairproof.properties.measurement import Measurement
from fairproof.reports import progress
from fairproof.tasks import pool
from tests.cli.test_verify import run
from tests.files import samples
from tests.reports.samples import words
from tests.schemas.validating import errors

FAIR = {"valuations": [[2, 1], [1, 2]], "allocation": [[0], [1]]}
UNFAIR = {"valuations": [[3, 1, 4], [1, 1, 1]], "allocation": [[0], [1, 2]]}  # 3/4-EFX
CHORES = {"costs": [[5, 1, 1], [5, 1, 1]], "allocation": [[0, 1], [2]]}  # 5-EFX
TABLE = 'id,value,allocation\n1,"[[3,1,4],[1,1,1]]","[[1,0,0],[0,1,1]]"\n2,"[[2,1],[1,2]]","[[1,0],[0,1]]"\n'


def lines(*entries):
    return "".join((x if isinstance(x, str) else json.dumps(x)) + "\n" for x in entries)


@pytest.fixture
def batch(capsys, tmp_path):
    def call(content, *flags):
        (path := tmp_path / "batch").write_bytes(content if isinstance(content, bytes) else content.encode())
        code, out, err = run(capsys, "certify", "--batch", path, "--jobs", 1, *flags)
        if "--json" in flags and out:
            out = json.loads(out)
            assert errors("batch", out) == []
        return code, out, err

    return call


def verdicts(document):
    return [result["verdict"] for result in document["results"]]


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_result_is_that_of_certify_in_order(batch, monkeypatch, jobs):
    monkeypatch.setattr(batches, "_WINDOW_ENTRIES", 16)
    draw, entries = random.Random(0), []
    for k in range(40):
        n = draw.choice([2, 3])
        owners = [draw.randrange(n) for _ in range(5)]
        rows = [[draw.randrange(1, 30) for _ in owners] for _ in range(n)]
        bundles = [[g for g, owner in enumerate(owners) if owner == i] for i in range(n)]
        entries.append({"id": k, "valuations": rows, "allocation": bundles})
    entries = [x for x in entries if all(x["allocation"])]
    _, document, _ = batch(lines(*entries), "--require", "efx:1/2,mnw:9/10", "--json", "--jobs", jobs)
    alone = [fairproof.certify(x["valuations"], x["allocation"], "efx:1/2,mnw:9/10") for x in entries]
    for entry, result, expected in zip(entries, document["results"], alone, strict=True):
        assert result.items() >= (expected.to_json() | {"id": entry["id"]}).items()
    for summary, name in zip(document["summary"], ("efx", "mnw"), strict=True):
        measured = [result.properties[name] for result in alone]
        k = min(range(len(alone)), key=lambda k: float(measured[k].factor))
        assert (summary["worst"]["entry"], summary["worst"]["factor"]) == (k + 1, str(measured[k].factor))
        assert 0 < summary["holds"] == sum(map(bool, measured)) == len(alone) - summary["refuted"]


def test_a_line_for_each_failure_and_a_summary(batch):
    code, out, _ = batch(lines(FAIR, "", UNFAIR | {"id": "b\x1b[2J\n"}), "--require", "ef1,efx")
    failure, _, ef1, efx, conclusion = out.splitlines()
    assert code == 1 and "\x1b" not in out
    assert failure.startswith(r"refuted   line 3 (id b\x1b[2J\n): efx, factor 3/4 ≈ 0.75: agent 0 has 3")
    assert (ef1.split(), efx.split()[:5]) == (["ef1", "2", "0", "0", "1"], ["efx", "1", "1", "0", "3/4"])
    assert conclusion.startswith("refuted: ef1,efx holds for 1 of 2 entries")
    assert batch(lines(FAIR, UNFAIR), "--require", "ef1")[0] == batch(lines(FAIR, UNFAIR))[0] == 0


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('{"valuations": [[1', "not valid JSON"),
        ("[1]", "expected an object"),
        ({"valuations": [[1]]}, 'and an "allocation"'),
        (FAIR | {"allocation": [[0, 1], [1, 0]]}, "is also given to"),
        (FAIR | {"allocation": "-"}, "not valid JSON"),
        (FAIR | {"allocation": '"-"'}, "expected a list"),
        (FAIR | {"allocation": "{0: [0], 0: [1]}"}, "not valid JSON"),
        (FAIR | {"valuations": "[(1.00000000000000000001, 1), (1, 1)]"}, "not valid JSON"),
        (FAIR | {"valuations": [1, 2], "weights": [1, 1]}, "a row of values for each agent"),
        (FAIR | {"values": [[1]], "utilities": [[1]], "valuations": None}, "it is missing"),
        (FAIR | {"agent_capacities": [1, 1]}, "outside the model"),
        (FAIR | {"weights": [2]}, "1 weight for 2 agents"),
        ({key: {"0": x, "1": x} for key, x in FAIR.items()}, 'use to_json(orient="records")'),
        (FAIR | {"valuations": "\n * 2 agents: ['Ann', 'Bob']"}, "save its valuations"),
        (CHORES | {"chores": False}, "read as chores"),
        (CHORES | {"allocation": [[0], [1]]}, "every chore must be allocated"),
    ],
)
def test_a_bad_entry_is_invalid_and_the_others_are_judged(batch, entry, cause):
    code, document, _ = batch(lines(FAIR, entry, FAIR), "--require", "ef1", "--json")
    assert (code, document["verdict"], verdicts(document)) == (2, "undecided", ["holds", "invalid", "holds"])
    assert cause in document["results"][1]["message"]


def test_one_mistake_on_every_line_is_counted_and_hides_no_other(batch):
    wrong = {"rows": FAIR["valuations"], "allocation": FAIR["allocation"]}
    code, out, _ = batch(lines(*[wrong] * 9, *[UNFAIR] * 4, *[wrong] * 4), "--require", "efx")
    assert code == 2
    assert [line.split(":")[0] for line in out.splitlines()[:12]] == [
        *(f"invalid   line {k}" for k in (1, 2, 3)),
        "invalid   and 6 more for the same reason, up to line 9",
        *(f"refuted   line {k}" for k in (10, 11, 12, 13)),
        *(f"invalid   line {k}" for k in (14, 15, 16)),
        "invalid   and 1 more for the same reason, up to line 17",
    ]


def workbook():
    book, file = Workbook(), io.BytesIO()
    for row in (
        ["Results"],
        ["Valuations", "Allocation"],
        *([*map(str, x.values())] for x in (UNFAIR, FAIR)),
    ):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.encode("utf-16"),
        ("Résumé\r\n\r\n" + TABLE.replace("\n", "\r\n")).encode("cp1252"),
        "values\tbundles\n((3,1,4),(1,1,1))\t{0: {0}, 1: {1,2}}\n{'A': [2,1], 'B': [1,2]}\t[[0],[1]]",
        'values;allocation\n"[[3. 1. 4.]\n [1. 1. 1.]]";[[0],[1,2]]\n'
        "values;allocation\n[[2 1] [1 2]];[[0],[1]]",
        "\ufeff" + lines(UNFAIR, "# a comment", FAIR),
        lines({"instance": {"valuations": UNFAIR["valuations"]}, "allocation": [[0], [1, 2]]}, FAIR),
        json.dumps([UNFAIR | {"id": '}"{'}, FAIR]),
        json.dumps([UNFAIR, FAIR], indent=1),
        lines(*(json.dumps(x, indent=1) for x in (UNFAIR, FAIR))),
        workbook(),
    ],
    ids=count(),
)
def test_each_form_of_file(batch, content):
    code, document, _ = batch(content, "--require", "efx", "--json")
    assert (code, [x["properties"]["efx"]["factor"] for x in document["results"]]) == (1, ["3/4", "1"])


HEADER, ROW = ["values", "allocation", "chores"], ["[[2,1],[1,2]]", "[[0],[1]]", False]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([ROW, HEADER, ROW], "skipped what stands above the header: ['[[2,1],[1,2]] [[0],[1]] False']"),
        ([HEADER, [*ROW[:2], None, True]], "row 2: ignored what stands beyond the last header: ['True']"),
    ],
)
def test_no_cell_of_a_workbook_is_left_out_silently(batch, rows, warning):
    assert warning in batch(samples.workbook(S=rows), "--require", "ef")[2]


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        (rb'(<row r="2".*?</row>)(<row r="3".*?</row>)', rb"\2\1", "row 2"),
        (rb'( r="[A-C]?)3', rb"\g<1>2", "row 2"),
        (rb'(<c r="B3".*?</c>)(<c r="C3".*?</c>)', rb"\2\1", "cell B3"),
        (rb'r="C3"', b'r="B3"', "cell B3"),
        (rb'r="C2"', b'r="C3"', "cell C3"),
        (rb' r="[A-C]?\d"', b"", None),
        (rb'<row r="3".*</row>', lambda row: row[0].replace(b' r="3"', b"").replace(b'3"', b'7"'), None),
        (rb"</sheetData>", rb'\g<0><x:row xmlns:x="drawing" r="1"/>', None),
    ],
    ids=count(),
)
def test_a_sheet_out_of_order_loses_no_row_or_cell(batch, old, new, place):
    data = samples.with_sheet_changed(samples.workbook(S=[HEADER, ROW, ROW]), partial(re.sub, old, new))
    code, output, error = batch(data, "--require", "ef")
    if place:
        assert code == 2 and f"{place} is repeated or out of order" in error
    else:
        assert code == 0 and "2 of 2 entries" in output


@pytest.mark.parametrize(("index", "code"), [(0, 0), (-1, 2)])
def test_a_negative_index_names_no_shared_string(batch, monkeypatch, index, code):
    monkeypatch.setattr(
        "openpyxl.reader.excel.ExcelReader.read_strings", lambda x: setattr(x, "shared_strings", [ROW[1]])
    )
    cells = [f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in (*HEADER[:2], ROW[0])]
    rows = f'<row>{cells[0]}{cells[1]}</row><row>{cells[2]}<c t="s"><v>{index}</v></c></row>'
    data = samples.with_sheet_changed(
        samples.workbook(S=[[1]]), partial(re.sub, b"<row.*</row>", rows.encode())
    )
    assert batch(data, "--require", "ef")[0] == code


@pytest.mark.parametrize("cut", [1, 10])
def test_a_list_that_breaks_off_does_not_hold(batch, cut):
    code, document, _ = batch(json.dumps([FAIR, FAIR])[:-cut], "--require", "ef", "--json")
    assert (code, verdicts(document)[0], verdicts(document)[-1]) == (2, "holds", "invalid")


def test_a_stray_quotation_mark_hides_no_row_silently(batch):
    row = "[[2,1],[1,2]];[[0],[1]];"
    table = f'values;allocation;note\n{row}\n{row}"a\n[[2,1],[1,2]];[[1],[0]];b'
    code, document, _ = batch(table, "--require", "ef", "--json")
    assert (code, verdicts(document)) == (2, ["holds", "invalid"])
    assert "line 3: a quoted cell runs to line 4" in batch(table + '"', "--require", "ef")[2]


def test_chores_and_weights_by_flag_and_by_entry(batch):
    flagged = {"valuations": CHORES["costs"], "allocation": CHORES["allocation"]}
    mild = CHORES | {"allocation": [[0], [1, 2]]}
    _, document, _ = batch(
        lines(mild, UNFAIR, flagged | {"chores": True}, CHORES), "--require", "efx", "--json"
    )
    worst = [(x["chores"], x["worst"]["factor"], x["worst"]["entry"]) for x in document["summary"]]
    assert worst == [(True, "5", 3), (False, "3/4", 2)]
    assert batch(lines(flagged), "--require", "efx:5", "--chores")[0] == 0
    assert batch(lines(CHORES), "--require", "efx:5")[0] == 0
    assert batch(lines(FAIR), "--require", "ef", "--weights", "1,3")[0] == 1
    table = "values;allocation;weight\n[[2,1],[1,2]];[[0],[1]];1,3\n[[2,1],[1,2]];[[0],[1]];\n"
    assert verdicts(batch(table, "--require", "ef", "--json")[1]) == ["refuted", "holds"]


def test_columns_and_counting_from_one(batch):
    table = "run;v;rr;mnw\nx;[[2,1],[1,2]];[[2],[1]];[[1],[2]]\n"
    flags = ("--require", "ef", "--one-based", "--columns")
    assert batch(table, *flags, "v,mnw")[0] == 0
    assert "line 2 (id x): ef, factor 1/2 ≈ 0.5: agent 1 has 1" in batch(table, *flags, "v,rr,run")[1]


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("", (), "no entries"),
        ("values,allocation\n", (), "no entries"),
        ("a,b\n1,2\n", (), "--columns VALUES,ALLOCATION"),
        ("values,utilities,allocation\n", (), "could be meant"),
        (b"\x1f\x8b", (), "compressed"),
        (TABLE, ("--require", "ef7"), "unknown property"),
        (TABLE, ("--weights", "1,0"), "must be positive"),
        (TABLE, ("--timeout", "0"), "positive number"),
        (TABLE, ("--names", "long"), "does not go with --batch"),
        (TABLE, ("--out", "one.json"), "names a folder"),
        (TABLE, ("--all-certificates",), "needs --out"),
        (TABLE, ("--group-by", "algorithm"), "'algorithm' is not among ['id', 'value', 'allocation']"),
        (TABLE, ("values.json",), "in place of INSTANCE"),
    ],
)
def test_what_spoils_the_whole_batch_is_one_message(batch, content, flags, cause):
    code, out, err = batch(content, *flags)
    assert (code, out) == (2, "") and cause in err.splitlines()[-1]


def test_a_notice_is_given_once(batch):
    negative = FAIR | {"valuations": [[-1, -2], [-2, -1]]}
    code, _, err = batch(lines(FAIR, negative, negative), "--require", "ef")
    assert (code, err.count("read as chores")) == (0, 1) and "first at line 2" in err


def test_standard_input(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(TABLE.encode()))))
    assert "1 of 2 entries in standard input" in run(capsys, "certify", "--batch", "-", "--require", "efx")[1]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_know_the_users_properties(batch, tmp_path, monkeypatch, method):
    monkeypatch.setattr(pool, "_START_METHOD", method)
    (own := tmp_path / "own.py").write_text(
        "import fairproof\n@fairproof.fairness('swap')\ndef swap(v, A):\n    yield v[1](A[0]), v[0](A[1])\n"
    )
    _, document, _ = batch(lines(FAIR, UNFAIR), "--define", own, "--require", "swap", "--jobs", 2, "--json")
    assert verdicts(document) == ["holds", "refuted"]
    assert "cannot know this definition" in document["summary"][0]["notes"][0]["note"]


def test_a_wrong_verdict_of_ours_is_caught_by_checkers(batch, monkeypatch):
    claim = comparisons.verdict_claim
    monkeypatch.setattr(comparisons, "verdict_claim", lambda r, _, **__: claim(r, fairproof.Verdict.HOLDS))
    code, _, err = batch(lines(FAIR, UNFAIR), "--require", "efx")
    assert code == 4 and "line 2: checkers rejected" in err


def test_the_worst_factor_allows_for_an_open_one():
    batch = Batch("batch", ("mms",), None)
    for k, (verdict, lower, upper) in enumerate([("refuted", 3, 3), ("undecided", 1, 4), ("holds", 4, 4)], 1):
        bounds = (Factor(Fraction(x, 4)) for x in (lower, upper))
        measured = Measurement(Requirement("mms"), fairproof.Verdict(verdict), *bounds)
        batch.add(EntryResult(k, "", None, verdict, properties={"mms": measured}))
    worst = batch.to_json()["summary"][0]["worst"]
    assert [worst[key] for key in ("entry", "factor", "lower", "upper")] == [1, None, "1/4", "3/4"]


def test_the_source_is_read_no_further_than_a_window_ahead(monkeypatch):
    monkeypatch.setattr(batches, "_WINDOW_ENTRIES", 8)
    read, ahead = [], []
    source = (read.append(k) or UNFAIR for k in range(120))
    batch = fairproof.certify_batch(
        source, "efx", keep_results=False, on_result=lambda result: ahead.append(len(read) - result.number)
    )
    assert (max(ahead), batch.results, len(batch.failures), batch.to_json()["omitted"]) == (7, None, 100, 20)
    assert "efx holds for 0 of 120 entries" in batch._repr_html_()


def test_a_saved_result_makes_a_page_that_begins_with_the_answer(batch, capsys, tmp_path):
    folder, page = tmp_path / "out", tmp_path / "page.html"
    batch(lines(UNFAIR, UNFAIR, UNFAIR), "--require", "efx", "--out", folder)
    batch(lines(FAIR, UNFAIR | {"id": "<script>"}, "{"), "--require", "efx", "--out", folder)
    (certificate,) = folder.glob("*.json")
    assert checkers.check_file(certificate).exit_code == 0
    assert errors("batch", json.loads(next(folder.glob("*.result")).read_text())) == []
    assert run(capsys, "report", folder, "--out", page)[0] == 0
    html = page.read_text(encoding="utf-8")
    assert words(html.partition("</h1>")[2]).strip().startswith("✗ refuted efx holds for 1 of 3 entries")
    assert "<script>" not in html and "line 2 (id &lt;script&gt;)" in html and "line 3: column 2" in html


WORSE = UNFAIR | {"valuations": [[1, 1, 4], [1, 1, 1]]}  # 1/4-EFX
RUNS = [
    x | {"Algorithm": a} for a, x in [("a", FAIR), ("<b>", UNFAIR), (7, WORSE), ("a", FAIR), ("<b>", FAIR)]
]


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_group_is_summed_up_as_if_it_were_alone(batch, jobs):
    flags = ("--require", "ef1,efx", "--json", "--jobs", jobs)
    code, document, _ = batch(lines(*RUNS, CHORES), *flags, "--group-by", "algorithm")
    assert (code, [x["group"] for x in document["groups"]]) == (1, ["a", "<b>", "7", None])

    def figures(totals):
        rows = [(x | {"worst": x["worst"]["factor"]}) for x in totals["summary"]]
        return [rows, *(totals[key] for key in ("verdict", "entries", "counts", "partial"))]

    assert figures(document) == figures(batch(lines(*RUNS, CHORES), *flags)[1])
    for group, members in zip(document["groups"], (RUNS[::3], RUNS[1::3], [RUNS[2]], [CHORES]), strict=True):
        assert figures(group) == figures(fairproof.certify_batch(members, "ef1,efx").to_json())


def test_groups_stand_side_by_side_in_text_on_a_page_and_in_a_notebook(batch, tmp_path):
    _, out, _ = batch(lines(*RUNS), "--require", "efx", "--group-by", "algorithm", "--out", tmp_path / "out")
    text = " ".join(out.split())
    assert "line 2 (<b>): efx" in text and "efx a 2 0 0 1 efx <b> 1 1 0 3/4 ≈ 0.75 line 2 efx 7 0 1" in text
    assert "holds: efx holds for 2 of 2 entries with algorithm a. refuted: efx holds for 1 of 2" in text
    notebook = fairproof.certify_batch(RUNS, "efx", group_by="algorithm")._repr_html_()
    for html in fairproof.report(tmp_path / "out"), notebook:
        assert "efx a ✓ holds 2 0 0 1 efx <b> ✗ refuted 1 1 0 3/4" in words(html) and "&lt;b&gt;" in html
        assert "✓ holds efx holds for 2 of 2 entries with algorithm a." in words(html)


def test_the_worst_factor_of_each_group_has_a_certificate(batch, tmp_path):
    batch(lines(*RUNS), "--require", "efx:0", "--group-by", "algorithm", "--out", tmp_path / "out")
    assert {json.loads(x.read_text())["notes"]["group"] for x in tmp_path.glob("out/*.json")} == {"<b>", "7"}


@pytest.mark.parametrize(("bad", "verdict"), [("{", "undecided"), ({"algorithm": "b"}, "holds")])
def test_no_group_holds_if_an_invalid_entry_may_belong_to_it(bad, verdict):
    for entries in [bad, RUNS[0]], [RUNS[0], bad]:
        result = fairproof.certify_batch(entries, "efx", group_by="algorithm")
        assert result.groups["a"].verdict == verdict
        assert f"{verdict}: efx holds for 1 of 1 entry with algorithm a" in str(result)
        assert ("may belong" in str(result)) == ("✓" not in result._repr_html_()) == (verdict != "holds")


def test_groups_are_bounded():
    entries = [UNFAIR | {"seed": k} for k in [0] * 20 + [*range(101)]]
    result = fairproof.certify_batch(entries[:-1], "efx", group_by="seed", keep_results=False)
    assert (len(result.groups), result.groups["0"].results, len(result.groups["0"].failures)) == (
        100,
        None,
        10,
    )
    assert "\nand 20 more\n" in str(result)
    with pytest.raises(fairproof.InputError, match="group_by: 'seed' has more than 100 values by entry 121"):
        fairproof.certify_batch(entries, "efx", group_by="seed")


def test_notices_point_to_groups(batch):
    table = "values;allocation;other;size\n[[2,1],[1,2]];[[0],[1]];{0: [1], 1: [0]};(2, 2)\n"
    assert (
        "ignored ['other', 'size'] (for a summary of each value of one, pass --group-by)" in batch(table)[2]
    )
    assert batch(table, "--group-by", "size")[2].endswith("ignored ['other']\n")
    assert "'other' looks like an allocation" in batch(table, "--columns", "values,allocation,other")[2]
    assert "looks like" not in batch(table, "--columns", "values,allocation,size")[2]


def test_str_is_what_the_command_prints(batch, tmp_path):
    out = batch(lines(*RUNS, *["[1]"] * 5), "--require", "efx", "--group-by", "algorithm")[1]
    assert f"{fairproof.certify_batch(tmp_path / 'batch', 'efx', group_by='algorithm')}\n" == out
    assert "line 6: expected an object" in out


def test_a_certificate_for_each_entry_is_saved_as_it_comes(batch, capsys, tmp_path, monkeypatch):
    folder, present, add = tmp_path / "out", [], Batch.add
    flags = ("--require", "ef1", "--out", folder, "--all-certificates")
    monkeypatch.setattr(Batch, "add", lambda *x: present.append(len([*folder.glob("*.json")])) or add(*x))
    assert "3 certificates: one for each entry" in batch(lines(FAIR, UNFAIR, FAIR), *flags)[2]
    assert present == [0, 1, 2] and batch("", *flags)[0] == 2  # which deletes nothing
    assert "holds: 3 of 3 certificates confirmed" in run(capsys, "check", folder)[1]
    assert "1 certificate: none for 1 entry" in batch(lines({}, FAIR), *flags)[2]
    assert [json.loads(x.read_text())["notes"]["entry"] for x in folder.glob("*.json")] == [2]


@pytest.mark.parametrize("flags", [("--group-by", "algorithm"), ("--all-certificates",)])
def test_the_flags_of_a_batch_need_one(capsys, flags):
    code, _, err = run(capsys, "certify", "values.json", "bundles.json", *flags)
    assert code == 2 and f"{flags[0]} needs --batch" in err


@pytest.mark.timeout(0)  # progress needs the timer signal
def test_progress_counts_entries(batch, monkeypatch):
    written, add = [], Batch.add
    monkeypatch.setattr(progress, "_write", written.append)
    monkeypatch.setattr(Batch, "add", lambda *x: signal.raise_signal(signal.SIGALRM) or add(*x))
    batch(lines(FAIR, FAIR), "--require", "ef")
    assert written[0].startswith("fairproof: 1 of 2 entries after")


CAPPED = FAIR | {"agent_capacities": [1, 1]}


@pytest.mark.parametrize(
    ("entries", "flags", "scope"),
    [
        ([FAIR], ["--weights", "3,1"], " (1 with weights 3:1)"),
        ([FAIR, FAIR | {"weights": [6, 2]}, FAIR | {"weights": [0.75, 0.25]}], [], " (2 with weights 3:1)"),
        ([FAIR | {"weights": [k, 1]} for k in (2, 3, 3)], [], " (3 with unequal weights)"),
        ([FAIR, FAIR | {"chores": True}], [], " (1 of chores)"),
        ([FAIR, CAPPED], ["--ignore-constraints"], " (1 with constraints ignored)"),
        ([FAIR | {"weights": [3, 1]}], ["--ignore-constraints"], " (1 with weights ignored)"),
        (
            [CAPPED],
            ["--ignore-constraints", "--chores", "--weights", "1,2"],
            " (1 of chores, 1 with weights 1:2, 1 with constraints ignored)",
        ),
        ([FAIR], ["--ignore-constraints", "--weights", "2,2"], ""),
    ],
)
def test_the_verdict_carries_its_scope(batch, tmp_path, entries, flags, scope):
    code, out, _ = batch(lines(*entries), "--require", "ef1", "--out", tmp_path / "out", *flags)
    assert code == 0 and out.endswith(f"batch{scope}.\n")
    assert f"Scope: the allocations in this batch{scope}." in words(fairproof.report(tmp_path / "out"))
    assert errors("batch", json.loads(next((tmp_path / "out").glob("*.result")).read_text())) == []


def test_each_group_and_entry_has_its_own_scope(batch):
    content = lines(FAIR | {"by": "a", "weights": [3, 1]}, FAIR | {"by": "b"})
    out = batch(content, "--require", "ef1", "--group-by", "by")[1]
    assert "with by a (1 with weights 3:1).\n" in out and "with by b.\n" in out
    results = batch(content, "--require", "ef1", "--json")[1]["results"]
    assert [result["scope"]["weights"] for result in results] == [[3, 1], None]


def test_a_result_saved_without_a_scope_opens_and_says_so(tmp_path):
    document = fairproof.certify_batch([FAIR], "ef1").to_json()
    del document["scope"], document["results"][0]["scope"]
    (tmp_path / "old.result").write_text(json.dumps(document))
    assert errors("batch", document) == []
    assert "batch (saved without a record of any weights" in words(fairproof.report(tmp_path))


@pytest.mark.parametrize(
    "text", [json.dumps(CAPPED), ",car,hat,Capacity\nAnn,2,1,1\nBob,1,2,1", "2 2\n\n2 1\n1 2\n\n1 2"]
)
def test_certify_and_allocate_record_ignored_constraints(capsys, tmp_path, text):
    (source := tmp_path / "instance").write_text(text)
    (bundles := tmp_path / "bundles.json").write_text("[[0], [1]]")
    note, saved = "The constraints that came with the instance were ignored.", tmp_path / "saved.json"
    for command, *rest in (["certify", bundles, "--require", "ef1"], ["allocate"]):
        out = run(capsys, command, source, *rest, "--ignore-constraints", "--json", "--out", saved)[1]
        assert json.loads(out)["scope"] == {"chores": False, "weights": None, "ignored": ["constraints"]}
        assert errors(command, json.loads(out)) == []
        assert note in saved.read_text() and checkers.check_file(saved).exit_code == 0
    assert note in run(capsys, "allocate", source, "--ignore-constraints")[1]
