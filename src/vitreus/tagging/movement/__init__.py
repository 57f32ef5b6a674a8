"""The `movement` analysis: a tag-return model of several connected sites."""
