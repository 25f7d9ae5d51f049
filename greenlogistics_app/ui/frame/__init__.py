"""The parts of the main window round its panels."""
