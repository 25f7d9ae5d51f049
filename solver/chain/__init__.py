"""Several echelons: suppliers, plants, depots and customers."""
