"""The process behind the Calc extension: one JSON request a line in, one JSON answer a line out.

A large range comes as {"key": ..., "rows": ...} once, and as {"key": ...} afterwards. If it has been
forgotten since, the answer is null, and the extension sends it again.
"""

import json
import sys
from collections import OrderedDict
from collections.abc import Iterable
from typing import Any, TextIO

from xlcurves.hosts.calc.commands import COMMANDS, perform
from xlcurves.hosts.calls import Rows, calculate, for_fixed_array
from xlcurves.udfs.registry import Caller, Cells

RANGES_KEPT = 16


class Engine:
    def __init__(self) -> None:
        self._kept: OrderedDict[int, Cells] = OrderedDict()

    def answer(self, request: dict[str, Any]) -> Rows | None:
        try:
            arguments = [self._cells(argument) for argument in request["arguments"]]
        except KeyError:
            return None
        while len(self._kept) > RANGES_KEPT:
            self._kept.popitem(last=False)
        name = request["function"]
        if name in COMMANDS:
            return perform(name, request["date_system"], arguments)
        return for_fixed_array(name, calculate(name, arguments, Caller(date_system=request["date_system"])))

    def _cells(self, argument: Any) -> Cells:
        if not isinstance(argument, dict):
            return argument
        key = argument["key"]
        if "rows" in argument:
            # Tuples are shared, not copied, by the functions' caches, which then know them at a glance.
            self._kept[key] = tuple(map(tuple, argument["rows"]))
        self._kept.move_to_end(key)
        return self._kept[key]


def serve(requests: Iterable[str], answers: TextIO) -> None:
    engine = Engine()
    for line in requests:
        print(json.dumps(engine.answer(json.loads(line))), file=answers, flush=True)


if __name__ == "__main__":
    channel, sys.stdout = sys.stdout, sys.stderr  # a stray print must not be taken for an answer
    serve(sys.stdin, channel)
