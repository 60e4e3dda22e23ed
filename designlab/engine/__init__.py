"""What every search shares: the problem, starts, moves, feasibility, cooling, lanes and pacing."""
