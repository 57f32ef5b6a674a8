"""`curves` fits the stock-recruit curves, and `refits` draws from a fit."""
