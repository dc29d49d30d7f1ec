"""What all the readers share: the request, the answer, and bounded unpacking."""
