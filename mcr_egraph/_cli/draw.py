"""``mcr-egraph draw``"""

from argparse import Namespace
from pathlib import Path

from mcr_egraph._api.draw import draw_history, draw_pbc, draw_rewrite
from mcr_egraph._api.egraph import draw_egraph
from mcr_egraph._api.optimize import optimize
from mcr_egraph._cli.common import search_options
from mcr_egraph._files import check_apart, check_writable


def run(arguments: Namespace) -> int:
    check_writable(arguments.output)
    check_apart([arguments.output], [arguments.input, *(arguments.rules or ())])
    circuit = Path(arguments.input)
    if arguments.picture == "layers":
        picture = draw_pbc(circuit)
    elif arguments.picture == "egraph":
        picture = draw_egraph(circuit, rules=arguments.rules, without=arguments.without)
    else:
        result = optimize(circuit, **search_options(arguments))
        picture = draw_history(result) if arguments.picture == "history" else draw_rewrite(result, arguments.step)
    picture.write(arguments.output)
    return 0
