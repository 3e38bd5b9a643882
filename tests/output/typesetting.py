"""Running pdflatex, and sweeps to try it on."""

import os
import re
import shutil
import subprocess

import pytest

ARTICLE, TWO_COLUMNS, IEEE = "{article}", "[twocolumn]{article}", "[conference]{IEEEtran}"
LLNCS, BEAMER = "{llncs}", "{beamer}"
FAULT = re.compile(r"^(?:Overfull |LaTeX Warning: Float too large).*", re.MULTILINE)

HAS_TEX = bool(shutil.which("pdflatex") or os.environ.get("CI"))
needs_tex = pytest.mark.skipif(not HAS_TEX, reason="pdflatex is not installed")


def compile_tex(path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    log = subprocess.run(command, cwd=path.parent, capture_output=True).stdout.decode("latin-1")
    if (missing := re.search(r"(\w+)\.cls' not found", log)) and not os.environ.get("CI"):
        pytest.skip(f"{missing[1]} is not installed")
    assert "Output written on" in log, log[-2000:]
    assert not FAULT.findall(log)
    return log


def compile_all(folder, document_class, fragments, packages="booktabs,pgfplots"):
    preamble = rf"\documentclass{document_class}\usepackage{{{packages}}}"
    if "pgfplots" in packages:
        preamble += r"\pgfplotsset{compat=1.17}"
    page = "\\begin{frame}[shrink]{Title}\n%s\\end{frame}\n"
    page = page if document_class == BEAMER else "%s\\clearpage\n"
    body = "".join(page % fragment for fragment in fragments)
    (folder / "all.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\\end{{document}}")
    return compile_tex(folder / "all.tex")


def random_sweep(rng):
    """Keywords for both `table` and `plot`, and those for the table alone."""
    t, extra = rng.randint(2, 9), rng.choice([0, 0, 3, 12, 60, 5000])
    sweep = {
        "q": rng.choice([2, 2, 3, 256, 2**127 - 1]),
        "m": rng.choice([1, 2, 8, 64]),
        "n": rng.choice([24, 24, 120, 999_996]),
        "eta": rng.choice([1, 2, 3]),
        "k": rng.choice(["2", "n/2", "n-t-1"]),
        "t": t,
        "s": f"t+{extra}",
    }
    along, values = rng.choice(
        [
            ("s", f"t+{extra}..t+{extra + rng.choice([1, 5, 14])}"),
            ("t", f"{t}..{t + 2}"),
            ("m", "3..40:9"),
            ("n", f"{sweep['n'] - 6},{sweep['n']}"),
        ]
    )
    others = {"eta": "1..3", "q": "2,3,4,5", "ensemble": "matrix,code"}
    across = rng.choice([None, *others])
    sweep |= {along: values} | ({across: others[across]} if across else {})
    probabilities = ["success", "failure", "full_rank", "rank_failure", "rank_failure_bound"]
    probabilities += ["condition", "condition_upper", "1-condition_upper", "condition_failure"]
    logarithms = ["log2(failure)", "log2(success)", "log2(sphere_size)", "log2(rank_failure_bound)"]
    family = rng.choice([probabilities, probabilities, logarithms, ["phi", "ball_size"]])
    chosen = rng.sample(family, rng.randint(1, min(4, len(family))))
    sweep |= {"columns": [*filter(None, [across]), along, *chosen], "x": along}
    sweep["notation"] = rng.choice(["decimal", "decimal", "power"])
    is_small = sweep["q"] == 2 and sweep["n"] == 24 and extra < 60
    style = {"digits": rng.choice([2, 4, 6, 6, 15, 90]), "pivot": rng.choice([None, across, along])}
    return sweep, style | {"exact": is_small and rng.random() < 0.5}
