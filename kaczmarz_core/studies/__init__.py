"""The mathematics of the pages. Nothing is exported here: import the module that you need."""
