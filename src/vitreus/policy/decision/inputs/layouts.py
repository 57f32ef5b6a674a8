"""The payoff table. It has a further column for each uncertainty, named in `probabilities`."""

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import Column, Layout, Wide

_ACTION = Column("action", "label", "policy, option, strategy, decision, alternative")
_PAYOFF = Column("payoff", "number", "value, utility, outcome, sustainable harvest")

_CHANCE = Column("probability", "number", "prob, p, chance").as_advice()

_PAYOFFS = Assumptions("payoffs", ())
PAYOFFS = Layout((_ACTION, _PAYOFF, _CHANCE), assumes=_PAYOFFS)
BY_STATE = Layout(
    (_ACTION, Column("state", "label", "state of nature"), _PAYOFF, _CHANCE),
    Wide("state", "payoff", "label", keeps_blanks=True),
    assumes=_PAYOFFS,
)
