"""What the priors of `movement` are made of."""

from vitreus.core.declarations.shapes import SHARE, WHOLE, Field, Number, Record, by_site, mean_and_sd, one_of

_REWARD_STUDY = (
    Field("standard_released", "Standard tags released", WHOLE, needed=True),
    Field("standard_returned", "Standard tags returned", WHOLE, needed=True),
    Field("reward_released", "Reward tags released", WHOLE, needed=True, also=("high_reward_released",)),
    Field("reward_returned", "Reward tags returned", WHOLE, needed=True, also=("high_reward_returned",)),
)
REPORTING = one_of(
    ("A mean and its SD", mean_and_sd(SHARE)),
    ("The counts of a reward study", Record(_REWARD_STUDY)),
    ("A beta distribution", Record((Field("alpha", "Alpha", needed=True), Field("beta", "Beta", needed=True)))),
    help="The share of caught tags that anglers report, such as 0.75 with an SD of 0.04. Returns alone cannot tell it "
    "from fishing, so it must come from elsewhere.",
)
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
