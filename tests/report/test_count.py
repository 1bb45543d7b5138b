"""What `mmix count` prints."""

import mmix


def test_the_report_shows_answer_steps_fields_and_slack(cli):
    result = cli("mmix", "count", "D", "pi")
    assert (result.returncode, result.stderr) == (0, "")
    words = " ".join(result.stdout.split())
    assert "Preorder: 9 7 3 1 6 2 4 5 8 0" in words
    assert "D5 Visit the next arc, v -> u. 21 42 42" in words
    assert "PARENT 41 20 61" in words
    assert "Bound holds: 149 mems ≤ 3m+9n = 153, slack 4" in words


def test_a_long_answer_is_summarised_unless_all_is_asked_for(cli):
    short, whole = (
        str(mmix.count("T", "path(300)")),
        cli("mmix", "count", "T", "path(300)", "--all").stdout,
    )
    assert "295 more" in short
    assert "--all" in short
    assert all(f"{{{v}}}" in whole for v in range(300))


def test_vertex_names_stay_text(tmp_path):
    (tmp_path / "g.txt").write_text('"[bold]a[/]" "b\x1b[31m"\n')
    output = str(mmix.count("T", tmp_path / "g.txt"))
    assert "[bold]a[/]" in output
    assert "\x1b" not in output


def test_a_trace_comes_before_the_same_report_even_from_a_pipe(cli):
    plain = cli("mmix", "count", "D", "-", input="a b\n").stdout
    traced = cli("mmix", "count", "D", "-", "--trace", input="a b\n").stdout
    assert traced.endswith(plain)
    assert "D2:" in traced.removesuffix(plain)
