"""`layouts` has the columns, `options` checks categories and seasons, and `stomachs` reads each fish's prey."""
