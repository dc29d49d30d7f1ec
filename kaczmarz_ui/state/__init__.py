"""What is kept: settings as links, sessions, visitors, their uploads and their limits."""
