"""The user's tables: schema, validation, distances, and the cost and emission model."""
