"""What searches and criteria share: the swap protocol, random numbers and a walk's bookkeeping."""
