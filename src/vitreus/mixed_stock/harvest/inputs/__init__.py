"""The `recruitment` option, and the `stock`'s rates as gathered from the fit, the sites and the options."""
