"""Sends seeded random commands to Shale and to a real mongod, and compares what they do."""
