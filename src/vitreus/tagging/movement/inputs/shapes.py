"""What the priors of `movement` are made of."""

from vitreus.core.declarations.shapes import SHARE, Field, Number, Record, by_site, mean_and_sd, one_of

FISHING = mean_and_sd(
    Number(),
    "What is known of the instantaneous yearly rate before the tags, or a catch curve that gives it. Without it, a "
    "mean of 0.3 with an SD of 1.",
)
_OUTSIDE = Record((Field("mean", "Mean", SHARE, needed=True), Field("sd", "SD", SHARE)))
OUTSIDE = one_of(
    ("The same at every site", _OUTSIDE),
    ("By site", by_site(_OUTSIDE)),
    help="The share of spawners that summer in no listed site, as telemetry gives it. Without it, none do.",
)
