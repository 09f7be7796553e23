"""Runs examples/tour.ipynb, and stores what its cells show: python docs/notebook.py"""

import ast
import contextlib
import io
import json
from pathlib import Path
from typing import Any

NOTEBOOK = Path(__file__).parent.parent / "examples" / "tour.ipynb"
SHOWN_AS = {"image/svg+xml": "_repr_svg_", "text/html": "_repr_html_", "text/plain": "__repr__"}


def executed() -> dict[str, Any]:
    notebook, names = json.loads(NOTEBOOK.read_text(encoding="utf-8")), {}
    with contextlib.chdir(NOTEBOOK.parent):
        for count, cell in enumerate((cell for cell in notebook["cells"] if cell["cell_type"] == "code"), 1):
            cell.update(execution_count=count, outputs=_outputs("".join(cell["source"]), names, count))
    return notebook


def _outputs(source: str, names: dict[str, Any], count: int) -> list[dict[str, Any]]:
    """As in Jupyter: what the cell prints, and the value of its last line."""
    tree, outputs = ast.parse(source), []
    last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else ast.parse("None", mode="eval").body
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(tree, f"<cell {count}>", "exec"), names)
        value = eval(compile(ast.Expression(last), f"<cell {count}>", "eval"), names)
    if printed.getvalue():
        outputs.append({"output_type": "stream", "name": "stdout", "text": printed.getvalue().splitlines(True)})
    if value is not None:
        data = {kind: getattr(value, way)().splitlines(True) for kind, way in SHOWN_AS.items() if hasattr(value, way)}
        outputs.append({"output_type": "execute_result", "execution_count": count, "metadata": {}, "data": data})
    return outputs


if __name__ == "__main__":
    NOTEBOOK.write_text(json.dumps(executed(), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
