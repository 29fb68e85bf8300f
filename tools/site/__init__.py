"""Build the website from the notebooks' stored outputs: `python -m tools.site`."""
