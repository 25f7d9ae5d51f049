"""What-if studies. Each is a function from a network and a request to a Study record."""
