"""`safe_harvest`: next season's spawners, and what may be taken, in every lake of a region."""
