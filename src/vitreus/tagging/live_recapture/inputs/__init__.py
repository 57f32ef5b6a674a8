"""The input of `live_recapture`.

`layouts` has the forms of its table, and `reading` finds which one it is in. `histories` reads rows of fish, and
`captures` rows of captures, whose dates `occasions` sorts into samples. Either gives a `study` for each group.
"""
