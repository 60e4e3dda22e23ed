"""From a call to a design: checks, seeds, budgets, restarts and history."""
