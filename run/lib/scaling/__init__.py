"""The scaling study of run/scaling, and the cost model that extends it."""
