"""The catch-at-age model and its fitting.

equations         The model, in order: from recruits to each component of the objective. Start here.
state_space       The same stock with random effects or lognormal ages: its joint density.
data              The arrays that the equations take and give.
parameters        From the optimiser's vector to named parameters.
design            One model ready to fit: its data, with the names of its years, ages, gears and parameters.
derived           SSB, exploitation and the other series that follow from a fit.
reference_points  Yield and SSB per recruit; F35%, F40%, F0.1 and Fmax.
advice            Next season's catch and the SSB after it, from draws of the last year.
starting_values   Where the optimiser starts.
objective         The weighted objective for JAX, and the by-kill's catchability.
fitting           The search for its minimum, by Laplace's method where there are random effects.
uncertainty       The Hessian and the delta method.
posterior         NUTS and DIC.
simulation        Data simulated from the model.
extension         The model with room for future years, for projections and closed loops.
"""
