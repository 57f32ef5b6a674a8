"""The `brownie` analysis: survival from the tags that one fishery returns."""
