"""`dynamic-hill` and `cross-bridge`: the muscles of Hayashibe, Guiraud and Poignet, IROS 2009."""
