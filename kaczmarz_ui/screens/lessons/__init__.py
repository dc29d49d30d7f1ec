"""Lessons and the tour: their files, their links, and the slides that the lesson player shows."""
