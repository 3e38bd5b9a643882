import re
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import mkprob

SWEEP = "plot -q 2 -m 2 -n 10 --ell 1,5,10 -t 4 -s t..t+3"


def curves(path):
    blocks = re.findall(r"coordinates \{(.*?)\};", path.read_text(), re.DOTALL)
    return [
        [(float(x), float(y)) for x, y in re.findall(r"^ *\((\S+), (\S+)\)", block, re.MULTILINE)]
        for block in blocks
    ]


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")]
)
def test_images(cli, tmp_path, name, start):
    assert cli(SWEEP, "--caption", r"50% of $\bad{$", "-o", tmp_path / name) == (0, "", "")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_curve_for_each_ell_and_one_for_the_bound(cli, tmp_path):
    cli(SWEEP, "--scale=linear", "-o", tmp_path / "a.tex")
    *exact, bound = curves(tmp_path / "a.tex")
    assert len(exact) == 3
    assert exact[0][0] == (4, 0.26847854)
    assert bound == [(4, 1), (5, 0.25), (6, 0.0625), (7, 0.015625)]


def test_values_far_below_any_float(tmp_path):
    sweep = {"q": 2, "m": 10, "n": 8, "eta": 1, "t": 4, "s": "4,2003"}
    mkprob.plot(tmp_path / "a.tex", **sweep, columns="s,rank_failure_bound")
    assert curves(tmp_path / "a.tex")[0][1] == (2003, pytest.approx(-19998 * 0.30103))


@pytest.mark.parametrize(
    ("flags", "note"),
    [
        (
            "fig1a -t 0..4 --columns t,rank_failure --scale log",
            "for $t$ = 0 to 1: exactly 0, which",
        ),
        ("fig5 -t 13..15 -s t --columns t,condition_lower --scale log", "to 15: negative, which"),
        ("fig1a -t 1..4 --columns t,log2(rank_failure)", "for $t$ = 1: no value (the value is 0"),
        ("fig1a -t 3,4 -s 2..4 --columns s,full_rank --scale log", "at some points: exactly 0"),
    ],
)
def test_the_caption_says_which_values_are_not_drawn(cli, tmp_path, flags, note):
    assert cli(f"plot --preset {flags} -o", tmp_path / "a.tex") == (0, "", "")
    assert note in (tmp_path / "a.tex").read_text().partition(r"\caption")[2]
    bare = cli(f"plot --preset {flags} --bare -o", tmp_path / "a.tex")
    assert note.replace("$", "") in bare.err


def test_bits_are_on_a_linear_axis(cli, tmp_path):
    sweep = "plot -q 2 -m 1 -n 1200 --eta 1 -k 600 -s 1 -t 1,300 --columns t,log2(sphere_size)"
    assert cli(sweep, "-o", tmp_path / "a.tex") == (0, "", "")
    assert abs(read_off(tmp_path / "a.tex", "y")[0] - Decimal("10.2288")) < 1e-3  # log2(1200)
    committed = Path(__file__).parents[2] / "tables" / "attack-blocks-plot.tex"
    assert "yticklabels={$10^" not in committed.read_text()


def test_a_curve_without_a_value_of_its_parameter_has_a_name(cli, tmp_path):
    sweep = "plot -q 2 -m 2 -n 8 --ell 2 -k 2 -s 2..4 --columns s,failure"
    (tmp_path / "a.csv").write_text("t,d\n2,3\n2,\n")
    for flags, names in [
        (["-t2", "--ranks", "1,1;uniform"], [r"$\mathbf{t} = (1,1)$", "uniform errors"]),
        (["--from", tmp_path / "a.csv"], ["$d = 3$", "no d given"]),
    ]:
        assert cli(sweep, *flags, "-o", tmp_path / "a.tex").status == 0
        assert re.findall(r"addlegendentry\{(.*)\}", (tmp_path / "a.tex").read_text()) == names


def test_without_matplotlib(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    cli(SWEEP, "-o", tmp_path / "a.png").refused("pip install", "[plot]")
    assert cli(SWEEP, "-o", tmp_path / "a.tex").status == 0


RANKS = {"q": 2, "m": 2, "n": 8, "ell": 2, "k": 2, "s": 4, "ranks": "1,1;2,1"}
FIG5 = {"preset": "fig5", "s": "14..16"}


@pytest.mark.parametrize(
    ("sweep", "cause", "flag", "keyword"),
    [
        ({"preset": "fig5", "t": 12}, "no parameter varies", "-s t..t+5", "s='t..t+5'"),
        (RANKS | {"columns": "ranks,failure"}, "varies (ranks) is not a number", "-x t", "x='t'"),
        (RANKS | {"x": "ranks"}, "values are not numbers", "-x ranks", "x='ranks'"),
        (FIG5 | {"columns": "t,failure"}, "s varies but is not among the", "-x s", "x='s'"),
        (FIG5 | {"pivot": "s"}, "s varies but is the pivot", "-x s", "x='s'"),
        (FIG5 | {"x": "d"}, "no d given", "-x d", "x='d'"),
        (FIG5 | {"columns": "s,t"}, "add a quantity", "--columns", "columns="),
        (FIG5 | {"columns": "s,failure,log2(failure)"}, "the other a logarithm", "", ""),
        (FIG5 | {"columns": "s,simulated_success"}, "needs", "--simulated", "simulated="),
        ({"preset": "fig1a", "s": "4,5", "columns": "s,failure"}, "no k given", "", ""),
        (
            FIG5 | {"s": "1,2", "columns": "s,success", "scale": "log"},
            "no value is above 0",
            "--scale linear",
            "scale='linear'",
        ),
    ],
)
def test_a_refusal_gives_the_cause_in_the_callers_terms(cli, tmp_path, sweep, cause, flag, keyword):
    flags = (f"{'-' if len(key) == 1 else '--'}{key} {value}" for key, value in sweep.items())
    cli(f"plot {' '.join(flags)} -o", tmp_path / "a.tex").refused(cause, flag)
    with pytest.raises(mkprob.ParameterError, match=re.escape(cause)) as refusal:
        mkprob.plot(tmp_path / "a.tex", **sweep)
    assert keyword in str(refusal.value)
    assert not re.search(r" --?[a-z]", str(refusal.value))


def test_the_set_of_a_preset_is_one_point_and_its_name_is_the_figure():
    with pytest.raises(mkprob.ParameterError, match=r"no parameter varies.*preset='fig5'"):
        mkprob.plot(mkprob.preset("fig5"))


@pytest.mark.parametrize("s", ["14..16", "14..60"])
def test_no_two_curves_look_alike(cli, tmp_path, s):
    cli(f"plot --preset fig5 -m 1..8 -s {s} -o", tmp_path / "a.tex")
    styles = re.findall(r"addplot\[(.*)\]", (tmp_path / "a.tex").read_text())
    assert len(set(styles)) == len(styles) == 24


def test_unrelated_rows_in_one_curve_are_pointed_out(cli, tmp_path):
    (tmp_path / "a.csv").write_text("m,t,s\n2,10,12\n3,11,13\n")
    run = cli("plot --preset fig5 --from", tmp_path / "a.csv", "-o", tmp_path / "a.tex")
    assert "also differ in m, t" in run.err


def test_a_layout_past_its_limit_is_refused_before_any_work(tmp_path):
    done = []
    sweep = {"preset": "fig5", "m": "1..200", "s": "14,15", "progress": lambda *n: done.append(n)}
    with pytest.raises(mkprob.TooLargeError, match="more curves"):
        mkprob.plot(tmp_path / "a.tex", **sweep)
    with pytest.raises(mkprob.TooLargeError, match="200 values"):
        mkprob.table(pivot="m", **sweep)
    assert not done
    with pytest.warns(UserWarning, match="30 points"):  # only 7 of the lengths divide n
        mkprob.plot(tmp_path / "a.tex", preset="fig5", eta="1..12", s="14,15")


@pytest.fixture
def axes():
    from matplotlib.figure import Figure

    return Figure().subplots()


def test_on_the_users_axes_the_coordinates_are_the_values(axes):
    p = mkprob.preset("fig1b")
    axes.plot([11, 15], [1e-2, 1e-30], label="mine")
    assert mkprob.plot(p, s="11..15", columns="s,rank_failure_bound", ax=axes) is axes.figure
    assert list(axes.lines[1].get_xdata()) == [11, 12, 13, 14, 15]
    bounds = [11 * 2.0 ** (-10 * extra) for extra in range(1, 6)]
    assert axes.lines[1].get_ydata() == pytest.approx(bounds, rel=1e-6, abs=0)
    assert axes.get_yscale() == "log"
    assert axes.get_ylim()[0] < 1e-30
    mine, bound = (text.get_text() for text in axes.get_legend().texts)
    assert mine == "mine"
    assert "upper bound on" in bound


def test_past_a_floats_range_the_users_axes_get_logarithms_and_say_so(axes, tmp_path):
    sweep = {"s": "11,210", "columns": "s,rank_failure_bound", "ax": axes}
    mkprob.plot(tmp_path / "a.png", mkprob.preset("fig1b"), **sweep)
    assert axes.lines[0].get_ydata()[1] == pytest.approx(1.04139 - 2000 * 0.30103)
    assert axes.get_ylabel().startswith(r"$\log_{10}$ of")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


CODE = mkprob.Parameters(q=2, m=8, n=255, metric="hamming", k=223, s=32, t=28)
PAST_FLOATS = CODE.replace(k=127, s=128)


def add(axes, p, column="failure", t="20..31", **settings):
    mkprob.plot(p, t=t, columns=["t", column], ax=axes, **settings)


def legend(axes):
    return [text.get_text().replace("\u00a0", " ") for text in axes.get_legend().texts]


def is_all_in_view(axes):
    low, high = axes.get_ylim()
    return all(low <= y <= high for line in axes.lines for y in line.get_ydata())


def test_sets_on_one_axes_differ_in_colour_mark_and_name(axes):
    for p in (CODE, CODE.replace(k=215), CODE.replace(k=215, s=40)):
        add(axes, p)
    assert len({line.get_color() for line in axes.lines}) == 3
    assert len({line.get_marker() for line in axes.lines}) == 3
    names = [name.partition(", ")[2] for name in legend(axes)]
    assert names == ["k = 223, s = 32", "k = 215, s = 32", "k = 215, s = 40"]
    first = axes.lines[0].get_color()
    axes.clear()
    add(axes, PAST_FLOATS)
    assert (axes.lines[0].get_color(), legend(axes)) == (first, [r"$P_{\mathrm{fail}}$"])


def test_our_labels_follow_a_second_quantity_and_the_users_labels_stay(axes):
    add(axes, CODE.replace(m=2), "rank_failure")
    axes.set_xlabel("errors")
    axes.lines[0].set_label("mine")
    add(axes, CODE)
    assert (axes.get_xlabel(), legend(axes)[0]) == ("errors", "mine")
    assert axes.get_ylabel() == r"$1 - P_{\mathrm{rank}}$, $P_{\mathrm{fail}}$"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("other", [(PAST_FLOATS, "failure"), (CODE, "log2(failure)")])
def test_values_and_logarithms_never_share_an_axis(other, order):
    from matplotlib.figure import Figure

    first, second = [(CODE, "failure"), other][::order]
    left, right = Figure().subplots(1, 2, sharey=True)
    add(left, *first)
    label = left.get_ylabel()
    for axes in (left, right):
        with pytest.raises(mkprob.ParameterError, match="but these axes hold"):
            add(axes, *second)
    assert (len(left.lines), len(right.lines), left.get_ylabel()) == (1, 0, label)


def test_logarithms_are_not_lost_on_the_users_logarithmic_axis(axes):
    axes.semilogy([20, 31], [1e-9, 1])
    with pytest.raises(mkprob.ParameterError, match="logarithmic scale"):
        add(axes, PAST_FLOATS)


@pytest.mark.parametrize(
    ("first", "second", "scale"),
    [
        ("log2(failure)", "log2(success)", "linear"),
        ("success", "failure", "log"),
        ("failure", "success", "log"),
        ("condition_lower", "failure", "linear"),
        ("condition_lower", "gv_distance", "linear"),
    ],
)
def test_a_later_call_hides_nothing(axes, first, second, scale):
    p = mkprob.preset("fig5")
    add(axes, p.replace(m=2 if first == "condition_lower" else 30), first, "10..15", s="t")
    add(axes, p.replace(m=30), second, "10..15", s="t")
    assert axes.get_yscale() == scale
    if (first, second) == ("condition_lower", "failure"):
        axes.lines[0].remove()  # a vacuous bound may leave the picture
    assert is_all_in_view(axes)


@pytest.mark.parametrize(
    "style", [{"font.size": 14}, {"font.size": 24}, {"legend.fontsize": 22, "font.weight": "bold"}]
)
def test_no_text_is_cut_off_at_the_edge_of_a_picture(tmp_path, style):
    import matplotlib.image

    with matplotlib.rc_context(style):
        mkprob.plot(tmp_path / "a.png", CODE, t="20..31", columns="t,failure,rank_failure_bound")
    pixels = matplotlib.image.imread(tmp_path / "a.png")
    assert pixels[:, [0, -1]].min() == pixels[[0, -1]].min() == 1  # white


def test_without_a_path_or_axes_there_is_a_new_figure():
    from matplotlib import pyplot

    figure = mkprob.plot(preset="fig5", s="14..16")
    pyplot.close(figure)
    assert len(figure.axes[0].lines) == 3


def test_what_is_no_axes_is_refused(axes, tmp_path):
    with pytest.raises(mkprob.ParameterError, match="not one matplotlib Axes"):
        mkprob.plot(preset="fig5", ax=axes.figure)
    with pytest.raises(mkprob.ParameterError, match="pgfplots"):
        mkprob.plot(tmp_path / "a.tex", preset="fig5", ax=axes)


def read_off(path, axis):
    """The first curve's values, as a reader gets them from the labels of the outer ticks."""
    text = path.read_text()
    places = re.search(axis + r"tick=\{(.*)\}", text)[1].split(",")
    labels = re.search(axis + r"ticklabels=\{(.*)\}", text)[1].split(",")
    values = [Decimal(re.sub(r"[${}]", "", x.replace(r" \cdot 10^", "e"))) for x in labels]
    slope = (values[-1] - values[0]) / (Decimal(places[-1]) - Decimal(places[0]))
    low, high = map(float, re.search(rf"{axis}min=(\S+), {axis}max=(\S+),", text).groups())
    assert max(abs(low), abs(high)) < 200 * (high - low)  # pgfplots has about six digits
    drawn = [Decimal(point["xy".index(axis)]) for point in curves(path)[0]]
    return [values[0] + slope * (place - Decimal(places[0])) for place in drawn]


@pytest.mark.parametrize(
    "sweep",
    [
        {"preset": "fig5", "t": 10, "s": "19..24", "columns": "s,success"},
        {"q": 2, "m": 13, "n": "1000000..1000003", "eta": 1, "k": "n-200", "t": 64, "s": 200}
        | {"columns": "n,condition_failure"},
    ],
)
def test_a_narrow_range_can_be_read_off_the_axes(tmp_path, sweep):
    mkprob.plot(tmp_path / "a.tex", **sweep)
    rows = mkprob.table(**sweep, digits=20).records()
    for axis, key in zip("xy", sweep["columns"].split(","), strict=True):
        values = [row[key] for row in rows]
        for value, read in zip(values, read_off(tmp_path / "a.tex", axis), strict=True):
            assert abs(read - value) < Decimal(max(values) - min(values)) / 1000


@pytest.mark.parametrize(
    ("flags", "is_log"),
    [
        ("-s 14..20 --columns s,rank_failure", True),
        ("-s 100 -n 24,26 --columns n,rank_failure", False),
        ("-t 5..15 -s t --columns t,condition_lower,condition_failure", False),
    ],
)
def test_a_log_scale_is_for_positive_values_that_span_orders(cli, tmp_path, flags, is_log):
    assert cli(f"plot --preset fig5 {flags} -o", tmp_path / "a.tex") == (0, "", "")
    assert ("yticklabels={$10^" in (tmp_path / "a.tex").read_text()) == is_log


@pytest.mark.parametrize("name", ["1a", "1b", "4", "5", "6"])
def test_a_preset_alone_draws_the_figure_of_the_paper(cli, tmp_path, name):
    tables = Path(__file__).parents[2] / "tables"
    samples = [] if name[0] == "1" else ["--simulated", tables / "simulated.json"]
    assert cli(f"plot --preset fig{name} -o", tmp_path / "a.tex", *samples).status == 0
    assert curves(tmp_path / "a.tex") == curves(tables / f"figure{name}-plot.tex")
    assert f"After Figure {name}" in (tmp_path / "a.tex").read_text()


def test_a_changed_preset_does_not_pass_for_the_figure_of_the_paper(cli, tmp_path):
    assert cli("plot --preset fig5 -m 3 -o", tmp_path / "a.tex").status == 0
    assert len(curves(tmp_path / "a.tex")) == 5
    assert r"\caption{Parameters: $q = 2$, $m = 3$" in (tmp_path / "a.tex").read_text()


def test_a_long_curve_is_thinned_to_what_tex_can_hold(tmp_path):
    mkprob.plot(
        tmp_path / "a.tex", preset="fig1a", s="4..1003", columns="s,log2(rank_failure_bound)"
    )
    (curve,) = curves(tmp_path / "a.tex")
    assert len(curve) <= 302
    assert (curve[0], curve[-1]) == ((4, 0), (1003, -1998))


def test_a_label_may_start_with_an_underscore(tmp_path, axes):
    (tmp_path / "a.csv").write_text("label,m\n_first,2\nsecond,2\n")
    sweep = {"source": tmp_path / "a.csv", "preset": "fig5", "s": "14,15", "columns": "s,failure"}
    mkprob.plot(tmp_path / "a.svg", **sweep)
    mkprob.plot(ax=axes, **sweep)
    assert "_first -->" in (tmp_path / "a.svg").read_text()
    assert [text.get_text().strip() for text in axes.legend().texts] == ["_first", "second"]


@pytest.mark.parametrize("column", ["success", "failure"])
def test_the_axis_of_a_constant_probability_stays_between_0_and_1(tmp_path, column):
    mkprob.plot(tmp_path / "a.tex", preset="fig5", s="1..3", columns=["s", column])
    ticks = re.search(r"ytick=\{(.*)\}", (tmp_path / "a.tex").read_text())[1].split(",")
    assert 0 <= float(ticks[0]) < float(ticks[-1]) == 1
