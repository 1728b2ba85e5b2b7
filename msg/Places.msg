# The places on the map. Published at the start and after each request on add_place, and latched.

Place[] places
uint32 requests   # counts the requests, so that the same answer twice can be told apart
string requested  # the name in the last one
bool added        # whether that place is now on offer
string outcome    # in words for the operator: where it was saved, or why it was refused or not saved
