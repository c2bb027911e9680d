"""The criteria that say how good points are, and the recurrences that compute them."""
