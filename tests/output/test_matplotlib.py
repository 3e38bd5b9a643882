"""Plots under the settings that a notebook or a paper gives matplotlib."""

import os
import subprocess
import sys

import matplotlib
import pytest
from matplotlib.figure import Figure

import mkprob
from tests.output.typesetting import ARTICLE, compile_all, needs_tex

NOTEBOOK = """
from IPython.core.interactiveshell import InteractiveShell
from matplotlib import pyplot
import mkprob

shell, shown = InteractiveShell.instance(), []
shell.enable_gui = lambda gui: None
shell.displayhook.write_format_data = lambda data, *_: shown.append(data)
shell.display_pub.publish = lambda data, *_, **__: shown.append(data)
shell.display_formatter.active_types = shell.display_formatter.format_types
shell.enable_matplotlib("inline")
shell.push({"plot": mkprob.plot, "pyplot": pyplot, "sweep": {"preset": "fig1a", "s": "4,5"}})
counts = []
for cell in ["plot(**sweep)", "figure = plot(**sweep)", "plot(**sweep, ax=pyplot.gca())"]:
    shown.clear()
    shell.run_cell(cell).raise_error()
    counts.append(sum("image/png" in data for data in shown))
assert counts == [1, 1, 1], counts
"""


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_a_file_is_drawn_whatever_the_backend(tmp_path):
    arguments = ["plot", "--preset=fig1a", "-o", str(tmp_path / "a.png")]
    code = (
        f"import os, mkprob.cli; assert not mkprob.cli.main({arguments}); os.environ['MPLBACKEND']"
    )
    python(code, MPLBACKEND="module://a_notebook.that_is_not_installed")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_backend_that_works_is_kept():
    code = "from mkprob.output.formats import image; image.require_matplotlib(); import matplotlib"
    python(f"{code}; assert matplotlib.get_backend() == 'svg'", MPLBACKEND="svg")


def test_a_notebook_shows_a_plot_once(tmp_path):
    pytest.importorskip("IPython")
    pytest.importorskip("matplotlib_inline")
    python(NOTEBOOK, IPYTHONDIR=str(tmp_path))


@needs_tex
def test_with_usetex_every_line_of_a_label_is_latex_for_its_text(tmp_path):
    (tmp_path / "a.csv").write_text("label,m\n_95% of $a & #b^{ ~ \\η,2\nother,2\n", "utf-8")
    long = {"text": "P", "latex": r"5\% of \emph{so many words that they need a second line} $a b$"}
    sweep = {"preset": "fig5", "s": "14,15", "columns": "s,failure"}
    with matplotlib.rc_context({"text.usetex": True}):
        axes = Figure().subplots()
        mkprob.plot(
            source=tmp_path / "a.csv", **sweep, headings={"s": "s_1 (%)", "failure": long}, ax=axes
        )
        mkprob.plot(**sweep, eta=3, headings={"s": "s_1 (%)", "failure": long}, ax=axes)
    names = [text.get_text() for text in axes.get_legend().texts]
    assert names[0].startswith(r"\_95\% of \$a \& \#b\textasciicircum{}\{ \textasciitilde{}")
    assert r"$\eta$~=~3" in names[2]
    assert axes.get_xlabel() == r"s\_1 (\%)"
    assert axes.get_ylabel().split() == long["latex"].split()
    # matplotlib sets each line on its own, where a bare % or a lone brace would end it too soon.
    lines = "\n".join([*names, axes.get_xlabel(), axes.get_ylabel()]).splitlines()
    compile_all(tmp_path, ARTICLE, [rf"\mbox{{{line}}}" for line in lines], "booktabs")
