"""The fish of `growth`: `samples` has one group's, and `pools` the groups that borrow from one another."""

from vitreus.survey.growth.inputs.samples import Settings

__all__ = ["Settings"]
