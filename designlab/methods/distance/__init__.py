"""Latin hypercubes that are built to keep their runs apart."""
