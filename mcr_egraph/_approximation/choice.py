"""Chooses a word for every block: searches each class once, on all workers, and spreads the error."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from mcr_egraph._approximation.budget import allotted, even_share
from mcr_egraph._approximation.quaternions import Quaternion
from mcr_egraph._approximation.searches import REACH, Option, nearest_clifford, staircase
from mcr_egraph._approximation.word import Block, Word
from mcr_egraph._workers import Stop, Workers

# Words are sought from this many times the even share down to this many. Some are much nearer than their length
# promises, and choosing among them saves about two T gates a block.
LOOSEST, TIGHTEST = 2.2, 0.7
QUICK = 1e-7  # from this error up a block takes no longer than its rotations would, so no search is cut short
TASK = 0.05  # seconds of searching that are worth a task

Use = tuple[int, int]  # the number of a block, and how often its place runs
Words = dict[Use, list[tuple[Word, int]]]  # with how many of the places take each


@dataclass
class Chooser:
    """What the searches need.

    Attributes:
        progress: Hears how many places still wait for a search.
    """

    stop: Stop
    workers: Workers
    progress: Callable[[int], None] | None = None

    def each_within(self, epsilon: float, blocks: Sequence[Block], places: Mapping[Use, int]) -> Words:
        classes = _classes(blocks, places)
        found = self._searched({key: sum(uses.values()) for key, uses in classes.items()}, epsilon, epsilon, epsilon)
        words = [
            block.word(options[0]) if (options := found[block.representative]) else block.one_by_one(epsilon)
            for block in blocks
        ]
        return {use: [(words[use[0]], count)] for use, count in places.items()}

    def all_within(self, budget: float, blocks: Sequence[Block], places: Mapping[Use, int]) -> Words:
        budget *= 1 - 1e-12  # for the rounding of sums
        classes = _classes(blocks, places)
        weights = [sum(count * runs for (_, runs), count in uses.items()) for uses in classes.values()]
        cliffords = {key: nearest_clifford(key) for key in classes}
        share, limit = even_share(budget, [option.error for option in cliffords.values()], weights)
        far = {key: sum(uses.values()) for key, uses in classes.items() if cliffords[key].error > limit}
        loosest, tightest = (LOOSEST * share, max(TIGHTEST * share, REACH)) if sum(weights) > 1 else (share, share)
        found = self._searched(far, loosest, share, tightest) if share >= REACH else {}
        words: Words = defaultdict(list)
        kinds: list[tuple[list[Option], int, dict[int, int]]] = []
        for key, uses in classes.items():
            options = [*found.get(key, [])[::-1], cliffords[key]]
            if key in far and options[0].error > share:
                for (number, runs), count in uses.items():
                    words[number, runs].append((word := blocks[number].one_by_one(share), count))
                    budget -= word.error * count * runs
                continue
            for times in sorted({runs for _, runs in uses}):
                kinds.append((options, times, {number: n for (number, runs), n in uses.items() if runs == times}))
        shares = allotted(
            budget,
            [[(option.t_count, option.error) for option in options] for options, _, _ in kinds],
            [sum(members.values()) for _, _, members in kinds],
            [runs for _, runs, _ in kinds],
        )
        for (options, runs, members), left in zip(kinds, shares, strict=True):
            for number, count in members.items():
                for index, option in enumerate(options):
                    if taken := min(count, left[index]):
                        words[number, runs].append((blocks[number].word(option), taken))
                        count, left[index] = count - taken, left[index] - taken
        return words

    def _searched(
        self, places: Mapping[Quaternion, int], loosest: float, share: float, tightest: float
    ) -> dict[Quaternion, list[Option]]:
        keys, waiting = list(places), sum(places.values())
        size = max(1, int(TASK / (1e-3 + 2e-6 / math.sqrt(share))))
        tasks = [keys[start : start + size] for start in range(0, len(keys), size)]
        search = partial(_staircases, (loosest, share, tightest), self.stop)
        found: dict[Quaternion, list[Option]] = {}
        for index, options in self.workers.each(search, tasks, share >= QUICK and len(tasks) > 40, threads=True):
            found |= dict(zip(tasks[index], options, strict=True))
            waiting -= sum(places[key] for key in tasks[index])
            if self.progress:
                self.progress(waiting)
        return found


def _staircases(errors: tuple[float, float, float], stop: Stop, keys: list[Quaternion]) -> list[list[Option]]:
    return [staircase(key, *errors, stop if errors[1] < QUICK else bool, stop) for key in keys]


def _classes(blocks: Sequence[Block], places: Mapping[Use, int]) -> dict[Quaternion, Counter[Use]]:
    classes: dict[Quaternion, Counter[Use]] = defaultdict(Counter)
    for use, count in places.items():
        classes[blocks[use[0]].representative][use] = count
    return classes
