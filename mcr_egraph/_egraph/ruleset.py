"""Rules as the user holds them."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from textwrap import wrap
from typing import Any

from mcr_egraph._egraph.printing import WIDTH, rule_text, rules_text
from mcr_egraph._egraph.rule import Rule
from mcr_egraph._files import write_atomically


class Rules(Sequence[Rule]):
    """Rules that ``rules=`` takes as it takes a file, alone or in a list. They print as such a file.

    Each item has a ``name``, and prints as its statement. A slice, ``rules["name"]`` and a sum are `Rules` again.

    Attributes:
        gains: For learned rules, by name: how many rotations fewer the circuits were left with.
    """

    def __init__(
        self,
        rules: Iterable[Rule] = (),
        notes: Sequence[str] = (),
        remarks: Mapping[str, str] | None = None,
        gains: Mapping[str, float] | None = None,
    ) -> None:
        """Not public: use :func:`parse_rules`. `notes` head the file, and `remarks` stand above their rules."""
        self._rules, self._notes, self._remarks = tuple(rules), tuple(notes), dict(remarks or {})
        self.gains: Mapping[str, float] = {name: gain for name, gain in (gains or {}).items() if name in self.names}

    @property
    def names(self) -> list[str]:
        """The names in order, each once."""
        return list(dict.fromkeys(rule.name for rule in self._rules))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a rule file, atomically."""
        write_atomically(path, f"{self}\n")

    def __len__(self) -> int:
        return len(self._rules)

    def __iter__(self) -> Iterator[Rule]:
        return iter(self._rules)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key not in self.names:
            raise KeyError(key)
        chosen = [rule for rule in self if rule.name == key] if isinstance(key, str) else self._rules[key]
        return chosen if isinstance(chosen, Rule) else Rules(chosen, (), self._remarks, self.gains)

    def __add__(self, other: "Rules") -> "Rules":
        if not isinstance(other, Rules):
            return NotImplemented
        notes, remarks = self._notes + other._notes, self._remarks | other._remarks
        return Rules((*self, *other), notes, remarks, {**self.gains, **other.gains})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rules) and list(map(rule_text, self)) == list(map(rule_text, other))

    def __hash__(self) -> int:
        return hash(tuple(map(rule_text, self)))

    def __str__(self) -> str:
        parts, remarks = ["\n".join([rules_text(()).rstrip(), *_comments(self._notes)])], dict(self._remarks)
        parts += ["\n".join([*_comments([remarks.pop(rule.name, "")]), rule_text(rule)]) for rule in self]
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return f"<Rules: {', '.join(self.names) or 'none'}>"

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"


def _comments(notes: Iterable[str]) -> list[str]:
    return [f"; {line}" for note in notes for line in wrap(note, WIDTH, subsequent_indent="  ", break_on_hyphens=False)]
