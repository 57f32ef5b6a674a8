"""`length_limits`: yield and egg production under size regulations."""
