"""Step 3: the Parzen density, the choice of a route to it, and each route."""
