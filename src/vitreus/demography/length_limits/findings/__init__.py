"""`names` puts regulations in words, `conclusions` compares them, and `presentation` sets the report out."""
