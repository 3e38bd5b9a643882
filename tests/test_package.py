"""Promises about the package as a whole."""

import ast
import csv
import inspect
import multiprocessing
import os
import pickle
import re
import subprocess
import sys
import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from graphlib import TopologicalSorter
from pathlib import Path

import flint
import gmpy2
import mpmath
import pytest

import mkprob
import mkprob.cli
from mkprob.arithmetic.backend import working_precision
from mkprob.inputs import headings

SOURCE = Path(mkprob.__file__).parent
LAYERS = [
    {"errors", "limits", "checks", "version", "parallel", "files"},
    {"arithmetic"},
    {"results"},
    {"blocks", "ranks", "parameters", "families", "presets"},
    {"counting", "probabilities", "textbook"},
    {"attacks"},
    {"sizing", "validation"},
    {"inputs"},
    {"output"},
    {"quantities", "closed_forms"},
    {"sweeps"},
    {"reports"},
    {"cli"},
    {"__init__", "__main__"},
]
LAYER = {name: index for index, names in enumerate(LAYERS) for name in names}
DECODER = ("field", "linear", "decoder", "code", "listing", "budget")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def parts_used(path):
    return {name.split(".")[1] for name in imports(path) if name.startswith("mkprob.")}


def test_imports_follow_the_layers():
    for path in SOURCE.rglob("*.py"):
        own = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        assert all(LAYER[part] <= LAYER[own] for part in parts_used(path)), path
        packages = {name.split(".")[0] for name in imports(path)}
        assert ("flint" in packages) == (path.name == "backend.py"), path


def test_the_layers_are_those_of_the_package_and_of_its_architecture_page():
    parts = {path.stem for path in SOURCE.iterdir() if path.suffix == ".py" or path.is_dir()}
    assert parts - {"__pycache__"} == LAYER.keys()
    page = (SOURCE.parent / "docs" / "architecture.md").read_text(encoding="utf-8")
    table = page.partition("| In `mkprob/` | Job |")[2].partition("\n\n")[0]
    rows = [set(re.findall(r"`(\w+)/?`", row.split("|")[1])) for row in table.splitlines()[2:]]
    assert rows == LAYERS[:-1]


def files_used(path):
    """`from a.b import c` uses a/b/c.py if there is one, and else a/b.py."""
    for name in imports(path):
        parts = name.split(".")
        if parts[0] == "mkprob" and len(parts) > 1:
            targets = (SOURCE.parent.joinpath(*parts[:end]) for end in (len(parts), len(parts) - 1))
            files = (f for t in targets for f in (t.with_suffix(".py"), t / "__init__.py"))
            yield next(file for file in files if file.is_file())


def test_no_imports_run_both_ways_between_files_or_between_folders():
    files = {path: set(files_used(path)) for path in SOURCE.rglob("*.py")}
    folders = defaultdict(set)
    for path, used in files.items():
        if path.parent != SOURCE:  # the files at the top belong to several layers
            folders[path.parent] |= {other.parent for other in used} - {path.parent, SOURCE}
    assert SOURCE / "output" / "formats" in folders[SOURCE / "output"]
    for graph in (files, folders):
        TopologicalSorter(graph).prepare()  # raises on a cycle, and names it


def test_each_command_has_a_file_of_its_name():
    for name in mkprob.cli.mkprob.commands:
        assert (SOURCE / "cli" / f"{name}.py").is_file()
        assert any((SOURCE / folder / f"{name}.py").is_file() for folder in ("reports", "sweeps"))


def test_the_decoder_imports_no_formula():
    allowed = (
        *(f"mkprob.{part}." for part in (*LAYERS[0], "parameters", "families")),
        *(f"mkprob.validation.{name}." for name in DECODER),
    )
    for name in DECODER:
        for used in imports(SOURCE / "validation" / f"{name}.py"):
            assert not used.startswith("mkprob") or f"{used}.".startswith(allowed), (name, used)


def test_heavy_packages_load_only_when_asked_for():
    script = "import sys, mkprob.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"sympy", "matplotlib", "distributed", "cryptographic_estimators"} & set(loaded)


def test_threads_get_right_answers_and_leave_precision_alone():
    def settings():
        return flint.ctx.prec, flint.ctx.cap, gmpy2.get_context().precision, mpmath.mp.prec

    def job(number):
        p = mkprob.preset("fig6").replace(s=14 + number % 7)
        digits = f"{mkprob.failure(p):.{5 + 37 * (number % 9)}e}"
        sampled = mkprob.report(mkprob.simulate(p, 2, seed=number)).render()
        return digits, mpmath.mpf(mkprob.success(p)), sampled

    before, interval = settings(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            together = list(pool.map(job, range(40)))
    finally:
        sys.setswitchinterval(interval)
    assert settings() == before
    assert together == [job(number) for number in range(40)]


def settings_and_answers():
    settings = flint.ctx.prec, csv.field_size_limit()
    header = headings.find_header("q,m,n\n2,1,4\n", False)
    return settings, header, f"{mkprob.failure(mkprob.preset('fig5')):.20e}"


def in_a_forked_child(function):
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(function()))
    child.start()
    try:
        assert receiver.poll(30), "the child hangs"
        return receiver.recv()
    finally:
        child.kill()
        child.join()


def pause_in_ball_arithmetic(pause):
    with working_precision(777), working_precision(999):
        pause()


def pause_in_a_csv_row(pause):
    headings._next_row(iter(pause, None), 10**9)


needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")


@needs_fork
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("work", [pause_in_ball_arithmetic, pause_in_a_csv_row])
def test_a_child_forked_beside_a_busy_thread_gets_free_locks_and_the_users_settings(work):
    expected = settings_and_answers()
    is_paused, may_go_on = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as threads:
        busy = threads.submit(work, lambda: (is_paused.set(), may_go_on.wait()))
        try:
            assert is_paused.wait(30)
            assert (flint.ctx.prec, csv.field_size_limit()) != expected[0]
            assert in_a_forked_child(settings_and_answers) == expected
        finally:
            may_go_on.set()
        busy.result()
    assert settings_and_answers() == expected


@needs_fork
def test_a_child_keeps_the_precision_of_the_thread_that_forked():
    with working_precision(777):
        assert in_a_forked_child(settings_and_answers) == settings_and_answers()


def test_no_cached_property_holds_a_lock_that_a_child_could_inherit():
    for path in SOURCE.rglob("*.py"):
        assert "functools.cached_property" not in imports(path), path


TINY = mkprob.Parameters(q=2, m=1, blocks=(2, 1, 1), k=1, s=2, t=1)


@pytest.mark.parametrize(
    "make",
    [
        lambda p: p,
        lambda p: mkprob.solve("s", 0.9, p),
        lambda p: mkprob.size([p], 1),
        lambda p: mkprob.simulate(p, 5),
        lambda p: mkprob.closed_form("failure", p),
        mkprob.assess,
        mkprob.verify,
    ],
)
def test_results_pickle(make):
    text = mkprob.report(result := make(TINY)).render("json")
    assert mkprob.report(pickle.loads(pickle.dumps(result))).render("json") == text


@pytest.mark.parametrize("make", [mkprob.assess, mkprob.verify, lambda p: mkprob.size([p], 1)])
def test_results_display_in_a_notebook(make):
    assert "\n| :---" in make(TINY)._repr_markdown_().replace("---:", ":---")


def test_numbers_and_tables_pickle():
    for value in (mkprob.failure(TINY), mkprob.failure(TINY).log2(), mkprob.table(preset="fig5")):
        text = str(value)
        assert str(pickle.loads(pickle.dumps(value))) == text


def test_what_is_no_parameter_set_is_refused():
    functions = filter(inspect.isfunction, (getattr(mkprob, name) for name in mkprob.__all__))
    signatures = {function: list(inspect.signature(function).parameters) for function in functions}
    of_p = {function: names for function, names in signatures.items() if names[0] == "p"}
    assert len(of_p) > 20
    needed = {"profile": (1,), "rank": 1, "weight": 1}
    for function, arguments in of_p.items():
        with pytest.raises(mkprob.ParameterError, match="'fig5' is not a parameter set"):
            function("fig5", *(needed[name] for name in arguments if name in needed))
