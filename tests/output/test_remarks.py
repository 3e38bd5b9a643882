import csv
import json
import re

import pytest

from mkprob.output.models.sheet import Aside, Cell, Sheet, plain_column
from mkprob.output.table import Table, remarks
from tests.output.typesetting import ARTICLE, compile_all, needs_tex

ALERT = "Broken, at 100% of k = 8."
BREAKS = "\n", "\r", "\x0c", "\x85", "\u2028", "^^M"
ASIDE = "Searched " + "".join(f"{end}\\undefined " for end in BREAKS) + "far " * 40
TABLE = Table(
    Sheet(
        [plain_column("bits")],
        [[Cell(127)], [Cell(128)]],
        parameters={"q": 2},
        above=[Aside("Two of nine qualify.")],
        below=["Sizes are exact.", Aside(ASIDE)],
        alerts=[ALERT],
    )
)
LAYOUTS = [{}, {"bare": True}, {"bare": True, "line_width": 200}, {"longtable": True}]


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_readers_get_the_alert_first_and_asides_like_other_lines(format):
    parts = [ALERT, "q = 2", "Two of nine", "127", "Sizes are exact.", "Searched"]
    assert re.search(".*".join(parts), TABLE.render(format), re.DOTALL).start() <= len("**")


def test_programs_get_the_alert():
    assert json.loads(TABLE.render("json"))["alerts"] == [ALERT]
    rows = csv.DictReader(TABLE.render("csv").splitlines())
    assert [row["note"] for row in rows] == ["Broken at 100% of k = 8"] * 2
    assert [row["note"] for row in TABLE.records()] == [ALERT[:-1]] * 2
    assert remarks(TABLE, has_verdict=False)[0] == ALERT


@pytest.mark.parametrize("layout", LAYOUTS)
def test_latex_prints_the_alert_above_the_table_and_has_asides_as_comments(layout):
    latex = TABLE.render("latex", **layout)
    printed = "\n".join(line for line in latex.splitlines() if not line.startswith("%"))
    assert printed.index(r"\textbf{Broken, at 100\% of $k = 8$.}") < printed.index(r"\toprule")
    assert "Sizes are exact." in printed
    for words in ("Two of nine", "Searched", "undefined", "far"):
        assert words in latex
        assert words not in printed


@needs_tex
def test_no_text_breaks_out_of_a_comment(tmp_path):
    fragments = [TABLE.render("latex", **layout) for layout in LAYOUTS]
    compile_all(tmp_path, ARTICLE, fragments, "booktabs,longtable")
