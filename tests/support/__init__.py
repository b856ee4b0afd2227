"""What the tests share: servers to run, and ways to talk to them."""
