"""Import, the project file, and export."""
