"""What the tests share: made-up streams, damage, and programs around the C decoder."""
