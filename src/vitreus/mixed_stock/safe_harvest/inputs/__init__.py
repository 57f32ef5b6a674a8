"""The checked `region`, from the faults of its `estimates` and the facts of its `lakes`."""
