"""Writes a plan as Python source. The modules here decide every name, and `templates/` fills in."""
