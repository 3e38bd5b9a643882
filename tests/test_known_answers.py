import json
from decimal import Decimal
from pathlib import Path

import pytest

import mkprob
from tests import oracle

GROUPS = json.loads(Path(__file__).with_name("known_answers.json").read_text())
CASES = [
    pytest.param(case, name, id=f"{group['name']}-{index}-{name}")
    for group in GROUPS
    for index, case in enumerate(group["cases"])
    for name in case
    if name not in ("parameters", "guess")
]


@pytest.mark.parametrize(("case", "name"), CASES)
def test_known_answer(case, name):
    guess = [case["guess"]] if "guess" in case else []
    result = getattr(mkprob, name)(mkprob.Parameters(**case["parameters"]), *guess)
    expected = case[name]
    if "e" not in expected:
        assert str(result if name == "sphere_size" else result.exact()) == expected
        return
    digits = len(Decimal(expected).as_tuple().digits)
    if result.kind.endswith("bound"):  # the known answers round bounds to nearest too
        assert oracle.rounded(result.exact(), digits) == Decimal(expected)
    else:
        assert f"{result:.{digits - 1}e}" == expected
