"""Groups of points: overlap, k-means, linkage and nearest centres. Nothing here knows networks."""
