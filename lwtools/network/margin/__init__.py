"""What a network's structure adds to the search: bounds, and large sparse cases."""
