"""Every figure in docs/measurements.md: python -m benchmarks [NAME...]"""

import importlib
import sys

NAMES = (
    "speed",
    "scale",
    "calc",
    "accuracy",
    "valuation",
    "vector",
    "vector_speed",
    "month_end",
    "treasury",
    "audit",
    "kinds",
    "books",
    "government",
    "minimum",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark called {unknown.pop()}. Choose from {', '.join(NAMES)}.")
chosen, sys.argv[1:] = sys.argv[1:] or NAMES, []
for name in chosen:
    print(f"\n{name.capitalize()}", flush=True)
    importlib.import_module(f"benchmarks.{name}").main()
