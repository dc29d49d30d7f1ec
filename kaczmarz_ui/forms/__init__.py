"""Pages and their controls as data. widgets/ draws them in the app, static/site/ on the site."""
