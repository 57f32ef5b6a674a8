"""Length L at age a, fitted by least squares. Dower (2020), chapter 1, "Age and growth".

    von Bertalanffy (1938)   L = L∞·(1 − exp(−K(a − t₀)))     Kill (2013), equation 1-3
    Gompertz (1825)          L = L∞·exp(−exp(−K(a − t₀)))
    logistic                 L = L∞/(1 + exp(−K(a − t₀)))

All three are `vitreus.biology.growth.length_at_age`.

    curves.py       the least-squares fit, from no starting values
    bootstrap.py    the refits, and the percentiles that give intervals
    comparison.py   likelihood-ratio tests between groups: χ² = n·ln(RSS reduced / RSS full)
    subsample.py    weights for fish that were aged by length bin
    pooled.py       many groups at once, which borrow from one another
    pooled_errors.py  the draws that give their intervals
"""
