"""`sentences` has the findings and the method, and `presentation` the labels, captions and topics."""
