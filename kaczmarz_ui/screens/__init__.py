"""What each live page shows: a function from a request to a frame."""
