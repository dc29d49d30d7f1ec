"""The tour's page. Its stops are in screens/lessons/tour.toml, and the lesson player shows them."""
