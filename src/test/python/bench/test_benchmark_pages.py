"""What the benchmark's pages say of stopped runs, and how they are filled."""

from smopbench import leads, markdown

OURS = {"outcome": "certified", "seconds": 2.0}
FINISHED = {"outcome": "finished", "seconds": 8.0}


def stopped(limit):
    return {"outcome": "stopped", "limit": limit}


def test_a_lead_is_a_bound_if_a_stopped_peer_might_be_the_fastest():
    assert str(leads.lead(OURS, FINISHED, stopped(10))) == "4.00×"
    assert str(leads.lead(OURS, FINISHED, stopped(6))) == "> 3.00×"


def test_there_is_no_lead_without_our_proof_or_a_peers_time():
    assert leads.lead(OURS | {"outcome": "missed"}, FINISHED) is None
    assert leads.lead(OURS, {}, {"outcome": "missed", "limit": 5}) is None


def test_a_mean_names_its_sets_and_counts_the_stopped_runs():
    known = {"a": leads.lead(OURS, FINISHED), "b": leads.lead(OURS, stopped(18)), "c": None}
    assert leads.summary("Lead", known) == (
        "Lead: > 6.00× in geometric mean over a, b."
        " The peer was stopped in 1 of these 2, so the mean is a lower bound."
    )


def test_a_table_leaves_out_what_was_not_measured():
    rows = [["a", "", markdown.seconds(stopped(5))], ["b", "", ""]]
    assert markdown.table(["Set", "x", "y"], rows) == (
        "| Set | y |\n| --- | --- |\n| a | > 5 (stopped) |"
    )
    assert markdown.table(["Set", "x", "y"], rows[1:]) == markdown.UNMEASURED


def test_rendering_keeps_the_prose(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- a -->\nold\n<!-- /a -->\nafter\n")
    markdown.fill(page, {"a": r"new \1"})
    assert page.read_text() == "before\n<!-- a -->\nnew \\1\n<!-- /a -->\nafter\n"
