"""The tables of `net_selectivity`: their layouts, the sizes of meshes, and the catch by length and mesh."""
