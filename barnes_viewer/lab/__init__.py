"""How the fast algorithms work and where they fail: convergence, stages and timing."""
