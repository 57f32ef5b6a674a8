"""The `stock_recruit` analysis."""
