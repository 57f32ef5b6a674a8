"""Each lake's `forecasts` and safe harvest, and the `backtest`."""
