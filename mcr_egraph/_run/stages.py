"""A run of several stages. Exact ones merge and search, and numerical ones put gates in place of nearly equal ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from mcr_egraph._checker.numerical import Block, with_all_blocks
from mcr_egraph._errors import CheckError
from mcr_egraph._pbc.program import Program
from mcr_egraph._replay.certificate import Section, Stage
from mcr_egraph._run.pipeline import Optimized, Run


def exactly(run: Run, found: Optimized) -> Optimized:
    """One more exact stage, whose checkpoints hold the earlier ones too."""
    earlier, hear = _closed(found), run.checkpoint
    if hear:
        run = replace(run, checkpoint=lambda best, ledger: hear(best._replace(earlier=earlier), ledger))
    return run.optimized(found.program)._replace(earlier=earlier)


def numerically(found: Optimized, blocks_of: Callable[[Program], Sequence[Block]]) -> Optimized:
    """One more numerical stage, with the blocks of the circuit and of each body. Their error enters the account."""
    sections = []

    def noted(part: Program) -> Sequence[Block]:
        sections.append(Section(blocks=blocks_of(part)))
        return sections[-1].blocks

    try:
        program, _ = with_all_blocks(found.program, noted)
    except ValueError as cause:
        raise CheckError(str(cause)) from None
    if not any(section.blocks for section in sections):
        return found
    return Optimized(program, [], [*_closed(found), Stage(sections)])


def approximately(found: Optimized, gathered: Program, blocks: Sequence[Sequence[Block]], words: Program) -> Optimized:
    """The same, for blocks that are already multiplied out. Commutation first takes the program to `gathered`."""
    earlier = _closed(Optimized(gathered, [*found.stages[-1].sections], found.earlier))
    return Optimized(words, [], [*earlier, Stage([Section(blocks=own) for own in blocks])])


def then(found: Optimized, program: Program, sections: list[Section]) -> Optimized:
    """One more exact stage, whose sections have led to this program."""
    return Optimized(program, sections, _closed(found))


def _closed(found: Optimized) -> Sequence[Stage]:
    if not found.sections:
        return found.earlier
    return [*found.earlier, Stage(found.sections, [part.gates for part, _ in found.program.nested()])]
