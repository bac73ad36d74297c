"""What an audit tells its user besides the verdict."""

import signal
import threading
from functools import partial

import pytest
import z3  # noqa: F401  (loaded once here, and not in every child)

from fairproof import audit
from tests.auditing import faulty, subjects

TESTING = {"agents": 2, "goods": 2, "examples": 0, "timeout": 120}
PROVING = {"agents": 2, "goods": 2, "prove": True, "timeout": 120}


def test_a_bare_assertion_shows_the_witness():
    with pytest.raises(AssertionError) as raised:
        assert audit(lambda _: [[0, 1], []], "ef1,efx", **TESTING)
    shown = str(raised.value).splitlines()[0]
    assert "<Audit refuted: allocation [[0, 1], []] violates ef1 on [[0, 0], [1, 1]]: " in shown
    assert "agent 1 has 0" in shown and shown.endswith(", and 1 more>")


def test_a_repr_is_short_and_plain():
    def wordy(_):
        raise ValueError("\x1b[2J" + " word" * 100)

    shown = repr(audit(wordy, "ef1", instance=[[1], [2]]))
    assert shown.startswith("<Audit refuted: crash on [[1], [2]]: 'ValueError")
    assert shown.isprintable() and len(shown) < 250
    assert repr(audit(subjects.round_robin, "ef1", where=lambda _: False, **TESTING)).startswith(
        "<Audit undecided: --where admits none"
    )


@pytest.mark.parametrize("how", [TESTING, PROVING])
def test_goods_left_over_are_pointed_out(how):
    def picky(rows):
        return [[0], [1] if rows[1][1] else []]

    found = audit(picky, "ef1", **how)
    assert found and 0 < found.to_json()["partial"] < (sum(found.tried.values()) or found.proof.paths_closed)
    assert "add complete to --require" in str(found)
    assert "leave goods unallocated" in found._repr_html_()
    assert "left unallocated" not in str(audit(picky, "complete,ef1", **how))
    assert "left unallocated" not in str(audit(subjects.round_robin, "ef1", **how))


@pytest.mark.parametrize("how", [TESTING, PROVING])
@pytest.mark.parametrize(
    ("function", "options", "call"),
    [
        (faulty.picking_sequence, {}, "only --weights adds the keyword weights"),
        (lambda rows, w: [], {"weights": "1,3"}, "f([[0, 0], [0, 0]], weights=[1, 3])"),
        (lambda rows: rows.shape, {"chores": True}, "f([[0, 0], [0, 0]]), with a plain list of costs"),
        (subjects.round_robin, {"valuations": "monotone"}, "f(oracles, goods=2), with a function"),
    ],
)
def test_if_every_call_crashes_the_call_is_shown(function, options, call, how):
    text = str(audit(function, "ef1", **options, **how))
    assert call in text and "--identical" not in text


def test_if_a_command_always_crashes_its_input_is_shown():
    text = str(audit(command="exit 1", require="ef1", weights="1,3", values="5", **TESTING))
    assert 'standard input, such as {"valuations": [[5, 5], [5, 5]], "weights": [1, 3]}' in text


def test_each_method_points_to_the_other():
    assert "try --prove" in str(audit(faulty.draft_on_floats, "ef1", **TESTING))
    assert "--prove" not in str(audit(command="echo '[[0], [1]]'", require="ef1", values="1", **TESTING))
    text = str(audit(faulty.draft_on_floats, "ef1", **PROVING))
    assert "--prove cannot follow the function, as it converts" in text and "can still be tested" in text


def test_counting_from_one():
    (failure,) = audit(lambda _: [[1], []], "ef1", instance=[[1], [2]]).failures
    assert failure.message.endswith("1 good, counted from 0; does the program count from 1?")


def test_an_assert_that_pytest_rewrote_is_explained():
    def careful(rows):
        assert rows[0][0] is not None and len(rows) == 2
        return [[0], [1]]

    found = audit(careful, "ef1", **PROVING)
    assert found.verdict == "undecided" and "@py" not in str(found)
    assert "an assert that pytest rewrote" in str(found) and "--assert=plain" in str(found)
    assert f"line {careful.__code__.co_firstlineno + 1})" in str(found)


@pytest.mark.parametrize("how", [TESTING, PROVING])
def test_a_partial_is_named_by_its_function_and_arguments(how, tmp_path):
    found = audit(partial(faulty.picking_sequence, weights=[1, 1]), "ef", out=tmp_path, **how)
    assert found.program == "partial(tests.auditing.faulty:picking_sequence, weights=[1, 1])"
    assert [(failure.kind, failure.replay) for failure in found.failures] == [("violation", None)]


def _spins(_):
    while True:
        sum(range(100))


def _waits(_):
    threading.Event().wait()


def _is_deaf(_):
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    threading.Event().wait()


@pytest.mark.parametrize(("function", "offsets"), [(_spins, (1, 2)), (_waits, (1,)), (_is_deaf, ())])
def test_a_timeout_says_where_the_function_was_if_it_can(function, offsets):
    (failure,) = audit(function, "ef1", instance=[[1], [2]], call_timeout=0.1).failures
    places = [f" (stopped in test_messages.py, line {function.__code__.co_firstlineno + k})" for k in offsets]
    assert failure.message.removeprefix("no answer within 0.1 s") in (places or [""])
