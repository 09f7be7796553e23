"""The figures of a result, as ``mcr-egraph optimize`` prints them."""

import json
import math
from dataclasses import asdict, fields
from decimal import ROUND_UP, Context
from typing import Any

from mcr_egraph._api.result import Result
from mcr_egraph._api.surgery import Surgery
from mcr_egraph._pictures.tables import table

JSON_VERSION = 1
_NAMES_SHOWN = 6
_OF_PBC = {"T layers": "t_layers", "Pauli weight": "pauli_weight"}
_SURGERY = (
    "for lattice surgery: T layers {t_layers}, Pauli measurements {measurement_count}, largest weight {max_weight}"
)


def as_json(source: str, output: str | None, result: Result, errors: dict[str, Any], surgery: Surgery | None) -> str:
    figures = {field.name: getattr(result, field.name) for field in fields(result) if field.repr}
    figures |= {name + end: getattr(result, name + end) for name in _OF_PBC.values() for end in ("", "_before")}
    figures["error_bound"] = result.error_bound if math.isfinite(result.error_bound) else None  # JSON has no infinity
    more = errors | {"surgery": None if surgery is None else _of_surgery(surgery)}
    head = {"format": JSON_VERSION, "input": source, "output": output}
    return json.dumps(head | figures | more | {"optimal": result.optimal, "statistics": asdict(result.statistics)})


def error_as_json(source: str, error: Exception) -> str:
    return json.dumps({"format": JSON_VERSION, "input": source, "error": str(error)})


def _of_surgery(surgery: Surgery) -> dict[str, int]:
    layers, measurements = len(surgery.t_layers()), surgery.measurement_count
    return {"t_layers": layers, "measurement_count": measurements, "max_weight": surgery.max_weight}


def as_text(source: str, output: str | None, result: Result, surgery: Surgery | None) -> str:
    names = {"T-count": "t_count", "T-depth": "t_depth", "two-qubit gates": "two_qubit_count"}
    if result.t_layers is not None or result.t_layers_before is not None:
        names |= _OF_PBC
    if result.rotation_count_before or result.rotation_count:
        names["other rotations"] = "rotation_count"
    rows = [(label, getattr(result, f"{name}_before"), getattr(result, name)) for label, name in names.items()]
    statistics = result.statistics
    remarks = [f"checked, {statistics.seconds:.2f} s"]
    if result.lower_bound is not None:
        remarks.append("optimal" if result.optimal else f"T >= {result.lower_bound} by stabilizer nullity")
    if statistics.stopped:
        remarks.append(f"the best so far, at the {statistics.stopped}")
    remarks.append(f"wrote {output}" if output else "nothing written, as there is no -o")
    lines = [table([(source, "before", "after"), *rows])]
    if surgery is not None:
        lines.append(_SURGERY.format_map(_of_surgery(surgery)))
    return "\n".join([*lines, *_conditions(result), "; ".join(remarks)])


def _conditions(result: Result) -> list[str]:
    """In what the output is less than equal to the input."""
    lines = []
    if result.zero:
        more = len(result.zero) - _NAMES_SHOWN
        names = ", ".join(result.zero[:_NAMES_SHOWN]) + f" and {more} more" * (more > 0)
        lines.append(f"equal to the input only where these start as --zero assumes: {names}")
    if math.isinf(result.error_bound):
        lines.append("approximate: the error has no bound, as a loop's rounds are not known")
    elif result.error_bound:
        bound = float(Context(3, ROUND_UP).create_decimal(result.error_bound))
        lines.append(f"approximate: the total error is at most {bound:.3g} in operator norm")
    return lines


def statistics_as_text(result: Result) -> str:
    statistics = result.statistics
    rules = [(name, rule.matches, rule.uses, rule.saved) for name, rule in statistics.rules.items()]
    totals = "windows", "shapes", "cache_hits", "e_nodes", "budgets_hit", "moves"
    last = ", ".join(f"{getattr(statistics, name)} {name.replace('_', ' ')}" for name in totals)
    return "\n".join(["", table([("rule", "matches", "uses", "saved"), *rules]), last])
