"""The quotas and their risks (`quotas`), the tables of what if (`sensitivity`), and the app's `explorer`."""
