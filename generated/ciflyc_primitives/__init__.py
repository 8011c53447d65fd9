"""One compiled module for each bundled rule table. `ciflyc tables` lists them."""
