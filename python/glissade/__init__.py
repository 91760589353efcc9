"""Minimises a function that can only be evaluated, over a convex set. Start with `minimize`, or `fit`."""
from ._earlier import EarlierCall
from ._explanation import BindingLimit, ComparedOption, Variable
from ._fit import fit
from ._minimize import Interrupted, minimize
from ._outputs import Output
from ._parameters import Choice, Integer, Real, Values
from ._reading import Reading
from ._result import FrontMember, MeasuredOutput, Result, Snapshot
from ._rules import Rule
from ._scipy import scipy_method
from ._search import Call, Search
from ._sets import (
    Birkhoff, Box, ConvexHull, ConvexSet, CustomSet, KSparse, L1Ball, L2Ball, LpBall, NuclearBall, Polytope,
    ProductSet, Simplex, Spectraplex)
from ._study import Study, Trial

__all__ = [
    "BindingLimit", "Birkhoff", "Box", "Call", "Choice", "ComparedOption", "ConvexHull", "ConvexSet", "CustomSet",
    "EarlierCall", "FrontMember", "Integer", "Interrupted", "KSparse", "L1Ball", "L2Ball", "LpBall", "MeasuredOutput",
    "NuclearBall", "Output", "Polytope", "ProductSet", "Reading", "Real", "Result", "Rule", "Search", "Simplex",
    "Snapshot", "Spectraplex", "Study", "Trial", "Values", "Variable", "fit", "minimize", "scipy_method"]

# Pickles and tracebacks then use the public names, which outlast the modules behind them.
for _name in __all__:
    globals()[_name].__module__ = __name__
