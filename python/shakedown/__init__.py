"""Plans vehicle routes over several days, with skills, time windows and capacities.

>>> problem = {
...     "travel": {"type": "euclidean"},
...     "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
...     "vehicles": [{"id": "van"}],
...     "customers": [{"id": "sofa", "location": {"x": 3, "y": 4}}],
... }
>>> solve(problem, iterations=10).cost
10.0
"""

from . import _native
from ._commands import Interrupted, book, check, exact, propose, solve
from ._errors import InputError, InputWarning, Mistake, NoPlace
from ._plan import Plan
from ._problem import Problem
from ._results import Offers, Proof, Proposal, Route, Stop, Unserved, Violation
from ._running import Progress

__version__ = _native.VERSION

__all__ = [
    "InputError",
    "InputWarning",
    "Interrupted",
    "Mistake",
    "NoPlace",
    "Offers",
    "Plan",
    "Problem",
    "Progress",
    "Proof",
    "Proposal",
    "Route",
    "Stop",
    "Unserved",
    "Violation",
    "book",
    "check",
    "exact",
    "propose",
    "solve",
]

# Tracebacks then give the names by which they are caught.
for _class in (InputError, InputWarning, Interrupted, NoPlace):
    _class.__module__ = __name__
