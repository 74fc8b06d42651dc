"""What the Explore and Evidence screens show and change."""
