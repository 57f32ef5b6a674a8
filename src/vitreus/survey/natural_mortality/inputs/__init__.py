"""The input of `natural_mortality`: `layouts` has its table, and `traits` gathers each stock's life history."""
