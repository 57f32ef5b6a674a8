"""`conclusions` says what the isotopes show, and `presentation` has the method, captions, labels and topics."""
