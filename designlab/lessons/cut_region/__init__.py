"""Why a Latin hypercube fails in a region that a constraint has cut."""
