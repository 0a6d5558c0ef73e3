def notices_of(listing):
    """A listing's notices, as the user reads them."""
    return tuple(map(str, listing.notices))
