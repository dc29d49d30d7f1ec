"""The files that an experiment can be exported as."""
