"""The figures of `lake_report`: one for each `species`, a lake's `catch_rates`, and all the `lakes` compared."""
