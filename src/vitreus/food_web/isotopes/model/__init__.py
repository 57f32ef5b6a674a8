"""The mathematics of isotopes, after Herbst (2015), chapter 3, "Stable Isotope analyses". It numbers no equations.

- `trophic_position`: its two equations, for trophic position and the littoral percent, and the baselines' error.
- `niche`: the standard ellipse, its area (SEA, SEAc), the convex hull, and the overlap of two ellipses.
- `site_tests`: ANOVA, ANCOVA and MANOVA across sites, and a test that carries the baselines' error.
- `mixing`: the shares of three or more sources in a diet, which is not in the dissertation.
"""
