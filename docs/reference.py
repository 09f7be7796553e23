"""Writes docs/reference.md again, from the docstrings and the command's help: python docs/reference.py"""

import argparse
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from mcr_egraph._cli.arguments import parser as command_parser

PAGE = Path(__file__).with_suffix(".md")
MODULES = ("mcr_egraph", "mcr_egraph.qiskit", "mcr_egraph.pennylane")
HEAD = "# Reference\n\n`python docs/reference.py` generates this page from the docstrings and the command's help."
LISTS = ("Args", "Attributes", "Raises")


def reference() -> str:
    parts, index = [], []
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            title = f"{module.__name__}.{name}".removeprefix("mcr_egraph.")
            index.append(f"[`{title}`](#{title.lower().replace('.', '')})")
            parts += [f"### `{title}`", *_entry(name, getattr(module, name))]
    contents = f"{', '.join(index)}; and [the command](#the-command)."
    return "\n\n".join([HEAD, contents, "## Python", *parts, "## The command", *_commands(command_parser())]) + "\n"


def _entry(name: str, item: Any) -> Iterator[str]:
    item = getattr(item, "tape_transform", item)
    if not inspect.isclass(item):
        yield f"```python\n{_call(name, item)}\n```"
    yield from _prose(item.__doc__)
    for own, member in vars(item).items() if inspect.isclass(item) else ():
        if own.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            yield f"#### `{name}.{own}`"
        elif inspect.isroutine(member):
            yield f"#### `{_call(f'{name}.{own}', getattr(item, own), 1000)}`"
        else:
            continue
        if not member.__doc__:
            raise ValueError(f"{name}.{own} has no docstring")
        yield from _prose(member.__doc__)


def _call(name: str, function: Any, width: int = 116) -> str:
    """The signature without its annotations, which name private types."""
    own = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in own])
    return textwrap.fill(f"{name}{signature}", width, subsequent_indent="    ", break_on_hyphens=False)


def _prose(docstring: str) -> Iterator[str]:
    text, *sections = re.split(r"^(\w+):\n", inspect.cleandoc(docstring), flags=re.MULTILINE)
    yield _marked(text.strip())
    for title, indented in zip(sections[::2], sections[1::2], strict=True):
        body = textwrap.dedent(indented).strip()
        if title == "Example":
            yield f"```python\n{body}\n```"
        elif title in LISTS:
            items = (" ".join(item.split()).partition(": ") for item in re.split(r"\n(?=\S)", body))
            raises = "Raises " * (title == "Raises")
            yield "\n".join(f"- {raises}`{name}`: {_marked(meaning)}" for name, _, meaning in items)
        else:
            yield f"{title}: {_marked(body)}"


def _marked(text: str) -> str:
    return re.sub(r":(?:class|func|meth|mod|attr):", "", text).replace("``", "`")


def _commands(parser: argparse.ArgumentParser, summary: str | None = None) -> Iterator[str]:
    lines, children = [], []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            children = [(action.choices[each.dest], each.help) for each in action._choices_actions]
        elif action.help != argparse.SUPPRESS and action.dest != "help":
            value = action.metavar or "|".join(map(str, action.choices or ())) or action.dest.upper()
            usage = " ".join(filter(None, [", ".join(action.option_strings), str(value) * (action.nargs != 0)]))
            lines.append(f"- `{usage}`" + (f": {action.help % vars(action)}" if action.help else ""))
    yield f"### `{parser.prog}`"
    yield from filter(None, [(parser.description or summary or "").strip(), "\n".join(lines)])
    for child in children:
        yield from _commands(*child)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
