"""Safety factors of shafts, by DIN 743 and by Shigley."""
