"""Kernel: finds convex windows that fit the plan of a rule, and looks up what the e-graph made of their shape.

It knows no rule. :mod:`mcr_egraph._egraph.plans` derives the plans from the rule files, and describes them.
"""

from threading import Lock

import cython
import numpy as np
from cython.cimports.mcr_egraph._passes.walk.sequence import (
    MAX_COVERS,
    MAX_WINDOW,
    enemies_of,
    first_with_key,
    with_key,
    with_keys,
)
from cython.cimports.mcr_egraph._passes.walk.windows import (
    AFTER,
    NEAR,
    PRODUCT,
    REMEMBERED,
    Choices,
    Move,
    Options,
    PackedChoices,
    Plan,
    move_of,
)
from cython.cimports.mcr_egraph._pbc.bits import (
    GENERATOR,
    Longs,
    PackedRotor,
    Rotors,
    Words,
    address,
    angle_at,
    angle_of,
    below,
    bit,
    equal,
    has,
    i64,
    is_t,
    longs,
    lowest,
    mix,
    multiply,
    phase_at,
    signed_axis_size,
    skip_words,
    u64,
    words,
)

from mcr_egraph._egraph.shapes import Rulebook

PATIENCE = cython.declare(i64, 8)  # dependent rotations in a row, after which the search for neighbours ends
THOROUGH = cython.declare(i64, 16)  # but one search in so many goes to the end
MATCH_WORK = cython.declare(i64, 20_000)  # of Python, to find that no rule matches a new shape
SATURATION_WORK = cython.declare(i64, 500_000)

_saturating = Lock()  # egglog serves one thread at a time


class Finder:
    """Declared in ``windows.pxd``. ``error`` holds what the rulebook raised, until the walker has the GIL again."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook = rulebook
        self.seen = {}

    def aim(self, root: i64, recruiting: cython.bint) -> cython.void:
        """Take the rotation that the next windows start with. Its obstacles are listed once, for all plans.

        When `recruiting`, a member that is not yet free to join its window becomes part of the token.
        """
        self.chosen[0] = self.members[0] = root
        self.recruiting = recruiting
        self.patience = PATIENCE if below(self.random, THOROUGH) and not recruiting else self.sequence.count
        self.obstacles = self.sequence.covers(root, AFTER, self.patience, self.lists)

    def find(self, plan: Plan) -> Choices:
        """Search at random for a window that fits the plan. Returns its choices, or NULL."""
        self.plan = plan
        self.budget = plan.tries
        self.sequence.work += 10
        return self.extend(1)

    def extend(self, depth: i64) -> Choices:
        """Find the rotors from this one on. Most calls find no hopeful candidate, so this part is kept short."""
        if depth == self.plan.rotors:
            return self.complete()
        move: Move = move_of(self.plan, depth)
        found: Longs = self.lists
        total: i64 = self.obstacles
        if move.how != AFTER or move.argument:
            found += depth * MAX_COVERS
            total = self.candidates(depth, found)
        self.sequence.work += 2 * total
        # If the next rotor is a product with this one, most candidates fail there, which their keys tell at once.
        ahead: Move = move + 1
        hopeful: u64 = 2 * bit(total - 1) - 1 if total else 0
        if depth + 1 < self.plan.rotors and ahead.how == PRODUCT and ahead.argument >> depth & 1:
            hopeful = with_keys(self.sequence, found, total, self.product_key(ahead.argument ^ bit(depth)))
        if not hopeful:
            skip_words(self.random, total > 1)  # as the draw of a start would
            return cython.NULL
        return self.try_each(depth, found, total, hopeful)

    def try_each(self, depth: i64, found: Longs, total: i64, hopeful: u64) -> Choices:
        """Go on from each candidate in a mask, beginning at a random one."""
        start: i64 = below(self.random, total) if total > 1 else 0
        hopeful = (hopeful >> start | hopeful << 1 << (total - 1 - start)) & (2 * bit(total - 1) - 1)
        while hopeful:
            c: i64 = start + lowest(hopeful)
            hopeful &= hopeful - 1
            item: i64 = found[c if c < total else c - total]
            if self.fits(item, depth):
                self.budget -= 1
                self.chosen[depth] = self.members[move_of(self.plan, depth).rotor] = item
                result: Choices = self.extend(depth + 1)
                if result or (self.budget < 0 and not self.recruiting):
                    return result
        return cython.NULL

    def candidates(self, depth: i64, found: Longs) -> i64:
        move: Move = move_of(self.plan, depth)
        if move.how == PRODUCT:
            found[0] = self.look_up(depth)
            return found[0] >= 0
        if move.how == NEAR:
            return self.nearby(depth, found)
        return self.sequence.covers(self.chosen[move.argument], move.how, self.patience, found)

    def complete(self) -> Choices:
        """The choices of the members, if they are a window."""
        c: i64
        if self.sequence.convex(self.members, self.plan.rotors):
            return self.choices(self.plan.rotors, self.plan.uphill)
        for c in range(self.plan.rotors if self.recruiting else 0):
            if not has(enemies_of(self.sequence, self.members[0]), self.members[c]):
                token: Words = self.sequence.token
                self.recruited |= not has(token, self.members[c])
                token[self.members[c] >> 6] |= bit(self.members[c])
        return cython.NULL

    def fits(self, item: i64, depth: i64) -> cython.bint:
        """Without branches, since no processor could predict them."""
        move: Move = move_of(self.plan, depth)
        enemies: Words = enemies_of(self.sequence, item)
        place: Longs = self.sequence.place
        refused: i64 = has(self.sequence.fixed, item)
        crossed: i64 = 0
        earlier: i64 = 0
        d: i64
        for d in range(depth - 1, -1, -1):
            refused |= self.chosen[d] == item
            crossed = 2 * crossed + has(enemies, self.chosen[d])
            earlier = 2 * earlier + (place[self.chosen[d]] < place[item])
        self.sequence.work += 6
        return not (refused | move.anticommuting & ~crossed | crossed & (move.commuting | move.earlier ^ earlier))

    def product_key(self, factors: u64) -> u64:
        key: u64 = 0
        while factors:
            key ^= self.sequence.key[self.chosen[lowest(factors)]]
            factors &= factors - 1
        return key

    def look_up(self, depth: i64) -> i64:
        """The nearest fitting rotation on the product of chosen axes, or −1."""
        move: Move = move_of(self.plan, depth)
        place: Longs = self.sequence.place
        key: u64 = self.product_key(move.argument)
        near: i64 = place[self.chosen[lowest(move.anticommuting) if move.anticommuting else 0]]
        best: i64 = -1
        item: i64 = first_with_key(self.sequence, key)
        self.sequence.work += 8
        while item >= 0:
            if (best < 0 or abs(place[item] - near) < abs(place[best] - near)) and self.fits(item, depth):
                best = item
            item = with_key(self.sequence, self.sequence.chain[item], key)
        return best

    def nearby(self, depth: i64, found: Longs) -> i64:
        """List the fitting rotations nearest to the root that can be brought next to it."""
        pair = cython.declare(i64[2])
        pair[0] = self.chosen[0]
        total: i64 = 0
        step: i64
        for step in range(2, 4 * MAX_COVERS):
            p: i64 = self.sequence.place[pair[0]] + (step // 2 if step & 1 else -(step // 2))
            if 0 <= p < self.sequence.count and total < MAX_COVERS and self.fits(self.sequence.order[p], depth):
                pair[1] = self.sequence.order[p]
                if move_of(self.plan, depth).argument == 0 or self.sequence.convex(pair, 2):
                    found[total] = pair[1]
                    total += 1
        return total

    def choices(self, k: i64, uphill: cython.bint) -> Choices:
        """What the rules make of the first k members: compute their shape, and derive it if it is new."""
        w: i64 = self.sequence.w
        rotors = cython.declare(PackedRotor[MAX_WINDOW])
        generators = cython.declare(i64[MAX_WINDOW])
        reduced = cython.declare(u64[MAX_WINDOW])
        masks = cython.declare(u64[MAX_WINDOW])
        angles = cython.declare(Words[8])
        rank: i64 = 0
        kinds: i64 = 1
        c: i64
        g: i64
        for c in range(k):
            item: i64 = self.members[c]
            row: Words = self.sequence.row(item)
            key: u64 = self.sequence.key[item]
            mask: u64 = 0
            for g in range(rank):
                if key & reduced[g] & -reduced[g]:
                    key ^= reduced[g]
                    mask ^= masks[g]
            if key:
                generators[rank], reduced[rank], masks[rank] = item, key, mask | bit(rank)
                rotors[c].mask, rotors[c].phase = 0, GENERATOR
                for g in range(rank):
                    rotors[c].mask |= has(enemies_of(self.sequence, item), generators[g]) << g
                rank += 1
            else:
                for g in range(signed_axis_size(w)):
                    self.sequence.fresh[g] = 0
                for g in range(rank):
                    if mask >> g & 1:
                        multiply(self.sequence.fresh, self.sequence.row(generators[g]), 0, w)
                if not equal(self.sequence.fresh, row, 2 * w):  # the hashes collided
                    return cython.NULL
                rotors[c].mask, rotors[c].phase = mask, (row[phase_at(w)] - self.sequence.fresh[phase_at(w)]) & 3
            g = 0
            if not is_t(angle_of(row, w)):
                angles[kinds] = row + angle_at(w)
                g = 1
                while not equal(angles[g], angles[kinds], 2):
                    g += 1
                kinds += g == kinds
                if kinds > 7:
                    return cython.NULL
            rotors[c].amount = bit(8 * g)
        return self.recall(rotors, k, uphill)

    def recall(self, rotors: Rotors, k: i64, uphill: cython.bint) -> Choices:
        name: u64 = 1 + uphill
        c: i64
        for c in range(k):
            name = mix(name + rotors[c].mask + (cython.cast(u64, rotors[c].phase + 1) << 32)) + rotors[c].amount
        name = mix(name)
        at: i64 = name & (REMEMBERED - 1)
        self.windows += 1
        self.sequence.work += 100
        if self.known_names[at] != name:
            self.known_names[at], self.known[at] = name, cython.NULL
            with cython.gil:
                try:
                    if self.error is None:
                        shape: cython.p_char = cython.cast(cython.p_char, rotors)
                        self.known[at] = self.derive(shape[: k * cython.sizeof(PackedRotor)], uphill)
                except BaseException as error:
                    self.error = error
        return self.known[at]

    def derive(self, shape: bytes, uphill: cython.bint) -> Choices:
        """Ask the rulebook once for each shape, and keep its answer in arrays."""
        if (shape, uphill) not in self.seen:
            with _saturating:
                found = self.rulebook.derive(shape, uphill)
            self.sequence.work += MATCH_WORK if found is None else SATURATION_WORK
            arrays = self.seen[shape, uphill] = [np.zeros(cython.sizeof(PackedChoices) // 8, np.int64)] if found else []
            for kind, numbers in enumerate(found or ()):
                addresses = [self.rulebook.packed[number].ctypes.data for number in numbers]
                arrays += np.array(numbers, np.int64), np.array(addresses, np.uint64)
                options: cython.pointer[Options] = cython.cast(cython.pointer[Options], address(arrays[0]))
                index: i64 = kind
                options[index].count = len(numbers)
                options[index].numbers, options[index].lemmas = longs(arrays[2 * kind + 1]), words(arrays[2 * kind + 2])
        arrays = self.seen[shape, uphill]
        return cython.cast(Choices, address(arrays[0])) if arrays else cython.NULL
