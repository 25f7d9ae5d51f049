"""One echelon: depots that serve single-sourced customers."""
