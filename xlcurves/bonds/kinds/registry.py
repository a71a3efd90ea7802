"""The kinds of bond whose payments are more than their schedules say. A bond may be of several, which act in order."""

from xlcurves.bonds.bonds import Kind
from xlcurves.bonds.kinds.floating import Floating
from xlcurves.bonds.kinds.indexed import Indexed

KINDS_OF_BOND: tuple[type[Kind], ...] = (Floating, Indexed)
