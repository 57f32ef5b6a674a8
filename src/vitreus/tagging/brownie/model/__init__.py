"""The multinomial models of tag returns.

`plain` is for a matrix of counts alone, whose derivatives have a closed form. `programme` is the same model with the
shared observation model on top. `averaging` weighs several.
"""
