from itertools import product

from mkprob.arithmetic.bisection import first_true


def test_it_finds_what_a_scan_does_from_any_start():
    for length, start, threshold in product(range(12), range(-2, 14), range(-1, 40)):
        values = range(0, 3 * length, 3)
        expected = next((value for value in values if value >= threshold), None)
        assert first_true(threshold.__le__, values, start) == expected


def test_a_bad_start_costs_only_a_few_tests():
    for answer, start in product(range(0, 600, 7), range(-50, 700, 30)):
        tested = []
        first_true(lambda x, seen=tested, a=answer: seen.append(x) or x >= a, range(600), start)
        assert len(tested) < 22


def test_a_good_start_needs_two_tests():
    tested = []
    assert first_true(lambda x: tested.append(x) or x >= 5000, range(10**6), 5000) == 5000
    assert tested == [5000, 4999]
