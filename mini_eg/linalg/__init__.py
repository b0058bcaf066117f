"""Linear algebra that the default method and the polyhedron share. It knows of no problem and no set."""
