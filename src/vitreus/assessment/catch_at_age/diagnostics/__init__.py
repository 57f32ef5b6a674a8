"""The diagnostics that reviewers of an assessment expect. Each gives its tables and its own warnings.

examination    Runs those that were asked for.
residuals      Residuals of totals and ages.
retrospective  Peels and Mohn's rho.
forecasts      Those of a state-space fit, from its one-step forecasts.
refits         Jittered starts and the self-test.
profile        Likelihood profiles.
sensitivity    Reweighting, changes of options, and the fit without tags.
search         Whether any of those refits leads to a better minimum.
thresholds     The limits that both their warnings and the findings go by.
"""
