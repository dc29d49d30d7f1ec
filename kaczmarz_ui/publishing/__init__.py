"""Write the site: the lab as static files, whose Python runs in the browser."""
