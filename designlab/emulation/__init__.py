"""What is learnt from results: the emulator, its validation, sensitivity and the next runs."""
