"""The Results view: results come in, an emulator is fitted, and the next runs go out."""
