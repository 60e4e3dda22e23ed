"""What an emulator does not know, and where to run next."""
