"""A live class: what the lecturer shows, the votes, and the board of rules."""
