"""`msk` and `nmsk`: the individual muscle forces of Zonnino and Sergi."""
