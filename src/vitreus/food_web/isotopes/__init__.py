"""`isotopes`: trophic position, niches and sources, from carbon and nitrogen."""
