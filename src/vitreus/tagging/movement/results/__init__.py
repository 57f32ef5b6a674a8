"""From fits to a result: `fitting` every model of one study, its `tables`, and gathering the `groups` of `by`."""
