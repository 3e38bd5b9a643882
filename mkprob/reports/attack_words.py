"""What an attack does, in the few words that the report of `assess` has room for."""

from collections import Counter
from typing import Any

from mkprob.output.formats.common import value_text
from mkprob.parameters import Parameters, block_kinds, has_ranks
from mkprob.ranks import Block
from mkprob.reports.head import LISTED_BLOCKS, counted
from mkprob.sizing.assessment import Assessment
from mkprob.sizing.costs import Attack, guess_tally

_CELL_WIDTH = 29  # what 80 columns leave


def guess_text(attack: Attack) -> str:
    """The guess, in the fullest form that fits a cell."""
    dimensions: Counter[int] = Counter()
    for (_, v), count in guess_tally(attack).items():
        dimensions[v] += count
    if not (counts := sorted(((v, n) for v, n in dimensions.items() if v), reverse=True)):
        return "none"
    forms = [
        _listed(attack),
        ", ".join(f"dim {v} in {counted(n, 'block')}" for v, n in counts),
        ", ".join(f"{n} x dim {v}" for v, n in counts),
    ]
    in_all = f"dim {sum(v * n for v, n in counts)} in all"
    if _needs_a_line(attack):
        return in_all
    return next((form for form in forms if 0 < len(form) <= _CELL_WIDTH), in_all)


def settings_text(settings: dict[str, Any]) -> str:
    """The first two settings of an estimate. `details` has what they leave out."""
    if "dimension" in settings and "blocks" in settings:
        return f"rows = {settings['rows']}"
    return ", ".join(f"{key} = {value}" for key, value in list(settings.items())[:2])


def details(result: Assessment) -> list[str]:
    """A sentence for each attack whose cell cannot say what it does with which blocks."""
    p, lines = result.parameters, []
    for attack in result.attacks.values():
        if _needs_a_line(attack) and attack.probability:
            guess = sorted(guess_tally(attack).items(), reverse=True)
            parts = [f"dim {v} in {_blocks(p, n, block)}" for (block, v), n in guess if v]
            lines.append(f"{attack.name} guesses {_enumerated(parts)}.")
    for name, (_, settings) in result.estimated_attacks.items():
        if name == "word_columns" and "blocks" in settings:
            parts = [
                f"dim {b['dimension']} in {_blocks(p, b['count'], Block(b['length'], b['rank']))}"
                for b in settings["blocks"]
            ]
            lines.append(f"{name} guesses {_enumerated(parts)}.")
        elif name == "max_minors" and p.ell > 1:
            lines.append(_max_minors(p, settings.get("blocks", [])))
        elif name == "stern" and "window_blocks" in settings:
            window = counted(settings["window_blocks"], "block")
            lines.append(
                f"stern bets on a word of weight {settings['p']} in each half of the information "
                f"set, and of weight 0 in {window} more."
            )
    return lines


def _max_minors(p: Parameters, blocks: list[dict[str, Any]]) -> str:
    if not blocks:
        return "max_minors ignores the blocks, as the error has rank at most t."
    kept: Counter[Block] = Counter()
    whole, moves = [], []
    for entry in blocks:
        block, count = Block(entry["length"], entry["rank"]), entry["count"]
        if entry["punctured"] == block.size:
            whole.append(_blocks(p, count, block))
            continue
        kept[block] += count
        if steps := _moves(entry):
            where = f"each of {_blocks(p, count, block)}" if count > 1 else _blocks(p, 1, block)
            moves.append(f"{_enumerated(steps)} in {where}")
    ranks = _enumerated([_blocks(p, count, block) for block, count in kept.items()])
    sentence = f"max_minors {'keeps' if has_ranks(p) else 'bets on'} {ranks}"
    sentence += f", and punctures {_enumerated(whole)}." if whole else "."
    return f"{sentence} It {_enumerated(moves, '; ')}." if moves else sentence


def _moves(entry: dict[str, Any]) -> list[str]:
    verbs = {"zeros": "zeroes", "guessed": "guesses", "punctured": "punctures"}
    return [f"{verb} {counted(entry[key], 'column')}" for key, verb in verbs.items() if entry[key]]


def _listed(attack: Attack) -> str:
    """A dimension for each block, if the blocks differ or have given ranks, and if that fits."""
    p = attack.parameters
    if (p.eta and not has_ranks(p)) or p.ell > _CELL_WIDTH // 2:
        return ""
    return text if len(text := value_text(attack.guess)) <= _CELL_WIDTH else ""


def _needs_a_line(attack: Attack) -> bool:
    p = attack.parameters
    guesses_something = any(v for _, v in guess_tally(attack))
    return has_ranks(p) and len(block_kinds(p)) > 1 and guesses_something and not _listed(attack)


def _blocks(p: Parameters, count: int, block: Block) -> str:
    """`2 blocks of rank 4`, with their length if the lengths differ."""
    traits = [] if p.eta else [f"length {block.size}"]
    traits += [] if block.rank is None else [f"rank {block.rank}"]
    return " of ".join(filter(None, [counted(count, "block"), " and ".join(traits)]))


def _enumerated(parts: list[str], separator: str = ", ") -> str:
    if len(parts) > LISTED_BLOCKS:
        parts = [*parts[:LISTED_BLOCKS], "more, which the JSON lists"]
    last = " and " if separator == ", " else separator
    return last.join(filter(None, [separator.join(parts[:-1]), parts[-1]]))
