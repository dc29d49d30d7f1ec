"""Computing for the pages: a cache of problems and runs, and a scheduler that advances them."""
